import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { PROPERTY_NAMES } from "../../dist/harness/checks/property-table.js";
import { checkHistory } from "../../dist/harness/index.js";
import { byTurns, inScratchFolder, timeOf } from "./measuring.mjs";

const NODES = ["n1", "n2", "n3"];

/** A valid history, which is the worst case: no check can stop early. */
function writeHistory(path, events) {
  const lines = [];
  for (let message = 0; lines.length < events; message++) {
    const sender = NODES[message % NODES.length];
    const about = { id: `${sender}-${Math.floor(message / NODES.length) + 1}`, crc: crc32(String(message)) };
    lines.push(JSON.stringify({ t: message + 0.125, node: sender, type: "broadcast", ...about, due: message }));
    for (const node of NODES) lines.push(JSON.stringify({ t: message + 0.875, node, type: "deliver", ...about }));
  }
  writeFileSync(path, lines.join("\n"));
}

export default function measure() {
  return inScratchFolder(async (folder) => {
    const path = join(folder, "history.jsonl");
    writeHistory(path, 1e6);
    const check = () => {
      if (checkHistory(path, { properties: PROPERTY_NAMES }).verdict !== "valid") throw new Error("not valid");
    };
    const parse = () => {
      for (const line of readFileSync(path, "utf8").split("\n")) JSON.parse(line);
    };
    const [subject, reference] = await byTurns(
      7,
      [check, parse].map((task) => () => timeOf(task, 1, { async: false })),
    );
    const title = "Reading a million events and checking all eight properties, against reading and parsing their lines";
    return [{ title, subject, reference, unit: "ms", atMost: 2 }];
  });
}
