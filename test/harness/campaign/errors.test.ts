import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { InputError } from "../../../harness/index.js";
import { folderWith } from "../../support/files.js";

async function errorOf(files) {
  const folder = folderWith(files);
  const error = await loadCampaign(join(folder, Object.keys(files)[0])).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message.replaceAll(`${folder}/`, "");
}

const VARIANTS = "variants:\n  a: { stack: fortika }\n";
const fault = (text) => `${VARIANTS}scenarios:\n  s:\n    - { ${text} }\n`;
const AT_FAULT = "c.yaml:5: scenarios.s[0]";

test.each([
  [`${VARIANTS}trails: 3`, 'c.yaml:3: trails: unknown field. Did you mean "trials"?'],
  ["nodes: 3", "c.yaml:1: variants: this field is required. Give a mapping of names."],
  ["", "c.yaml:1: the file is empty."],
  [`${VARIANTS}nodes: three`, 'c.yaml:3: nodes: this must be a number, but it is "three".'],
  [`${VARIANTS}nodes: 0`, "c.yaml:3: nodes: this must be at least 1, but it is 0."],
  [`${VARIANTS}settle: 2`, "c.yaml:3: settle: a duration needs its unit. Write 2ms or 2s."],
  [`${VARIANTS}settle: soon`, 'c.yaml:3: settle: "soon" is not a duration.'],
  [`${VARIANTS}seed: 1\nseed: 2`, "c.yaml:4: Map keys must be unique."],
  [
    "variants:\n  a: { stack: fortica }",
    'c.yaml:2: variants.a.stack: no bundled stack has this name. Did you mean "fortika"?',
  ],
  ["variants:\n  a: { stack: ./gone.yaml }", "c.yaml:2: variants.a.stack: there is no manifest at gone.yaml."],
  [`${VARIANTS}workload: { senders: [n4] }`, "c.yaml:3: workload.senders: there is no n4 in a group of 3 nodes."],
  [fault("type: crsh"), `${AT_FAULT}.type: unknown value "crsh". Did you mean "crash"?`],
  [fault("node: n1"), `${AT_FAULT}.type: this field is required. Choose from: crash,`],
  [
    fault("type: crash, node: n1, signal: SIGKIL"),
    `${AT_FAULT}.signal: unknown value "SIGKIL". Did you mean "SIGKILL"?`,
  ],
  [fault("type: crash, nod: n1"), `${AT_FAULT}.nod: unknown field. Did you mean "node"?`],
  [fault("type: crash, node: n9"), `${AT_FAULT}.node: there is no n9`],
  [fault("type: crash, node: leader"), `${AT_FAULT}.node: "leader" is not a node.`],
  [fault("type: crash, node: n1, at: 2s..1s"), `${AT_FAULT}.at: this range runs backwards.`],
  [fault("type: corrupt, node: n1, bytes: 9..x"), `${AT_FAULT}.bytes: write an offset such as 40`],
  [
    fault("type: corrupt, node: n1, message: decid"),
    `${AT_FAULT}.message: no variant has a message type "decid". Did you mean "decide"?`,
  ],
  [fault("type: partition, groups: [[n1, n2], [n2]]"), `${AT_FAULT}.groups: n2 is named twice.`],
  [fault("type: partition, groups: [[n1, n2, n3]]"), `${AT_FAULT}.groups: all nodes are in one group`],
  [fault("type: crash"), `${AT_FAULT}.node: this field is required. Give a node, such as n1.`],
  [fault("type: crash, node: { rol: leader }"), `${AT_FAULT}.node.rol: unknown field. Did you mean "role"?`],
  [fault("type: crash, node: { random: [n1, n7] }"), `${AT_FAULT}.node.random: there is no n7`],
  [fault("type: crash, node: n1, data: wiped"), `${AT_FAULT}.data: only a restart looks at the data.`],
  [fault("type: drop, to: [n1, boss]"), `${AT_FAULT}.to[1]: "boss" is not a node.`],
  [fault("type: drop, from: n1, to: n1"), `${AT_FAULT}.to: n1 has no link to itself.`],
  [fault("type: drop, port: per"), `${AT_FAULT}.port: no variant has a port "per". Did you mean "peer"?`],
  [fault("type: drop, nth: 0..3"), `${AT_FAULT}.nth: the lowest ordinal is 1.`],
  [fault("type: drop, probability: 10"), `${AT_FAULT}.probability: write a probability above 0 and up to 1`],
  [fault("type: delay, by: 5ms, jitter: 6ms"), `${AT_FAULT}.jitter: this is more than "by"`],
  [fault("type: bandwidth, rate: 100"), `${AT_FAULT}.rate: "100" is not a data rate.`],
  [fault("type: reset, message: alive"), `${AT_FAULT}: fortika sends these messages over UDP`],
  [
    fault("type: corrupt, node: n1, message: alive, bytes: prefix"),
    `${AT_FAULT}.bytes: fortika sends these messages with no length prefix.`,
  ],
  [fault("type: partition"), `${AT_FAULT}: a partition has one shape.`],
  [fault("type: partition, isolate: n1, to: n2"), `${AT_FAULT}: a partition has one shape.`],
  [fault("type: partition, bridge: n1, groups: [[n1], [n2]]"), `${AT_FAULT}.groups: n1 is named twice. The bridge`],
  [fault("type: partition, isolate: n1, flap: 50"), `${AT_FAULT}.flap: a duration needs its unit.`],
  [fault("type: partition, isolate: n1, flap: { cut: 5ms }"), `${AT_FAULT}.flap.open: this field is required.`],
  [fault("type: crash, node: n1, after: 5ms"), `${AT_FAULT}.after: a trigger is an event`],
  [fault("type: crash, node: n1, after: { nth: 2 }"), `${AT_FAULT}.after: a trigger waits for one event.`],
  [
    fault("type: crash, node: n1, after: { delivers: 2, to: n2 }"),
    `${AT_FAULT}.after.to: this goes only with "sends".`,
  ],
  [
    fault("type: crash, node: n1, after: { sends: decid }"),
    `${AT_FAULT}.after.sends: no variant has a message type "decid".`,
  ],
  [fault("type: drop, after: { delivers: 2 }"), `${AT_FAULT}.after: this fault has no node of its own to watch.`],
  [fault("type: mix, of: [crsh]"), `${AT_FAULT}.of[0]: unknown value "crsh". Did you mean "crash"?`],
  [fault("type: mix, of: [pause, crash], faulty: 0"), `${AT_FAULT}.of[1]: crash leaves a node faulty`],
  [`${fault("type: mix")}    - { type: pause, node: n1 }`, `${AT_FAULT}: a scenario has one mix at most`],
  [
    `${VARIANTS}gates: [{ metric: violation, max: 0 }]`,
    'gates[0].metric: unknown metric "violation". Did you mean "violations"?',
  ],
  [`${VARIANTS}gates: [{ metric: violations }]`, "c.yaml:3: gates[0]: a gate needs a limit."],
  [
    `${VARIANTS}gates: [{ metric: violations, scenario: basline, max: 0 }]`,
    'no scenario "basline". Did you mean "baseline"?',
  ],
])("a wrong campaign: %j", async (text, message) => {
  expect(await errorOf({ "c.yaml": text })).toContain(message);
});

const withManifest = (manifest, more = "") => ({
  "c.yaml": `variants:\n  a:\n    stack: ./s\n${more}`,
  "s/stack.yaml": manifest,
});
const port = (text) => withManifest(`command: [x]\nports:\n  p: { ${text} }`);
const batch = "command: [x]\nparams: { batch: { default: 1 }, mode: { default: fast, oneOf: [fast, safe] } }";

test.each([
  [withManifest("command: python3 node.py"), "s/stack.yaml:1: command: there is no shell. Write a list"],
  [withManifest("command: [x, 1]"), "s/stack.yaml:1: command[1]: this must be text, but it is 1. Put it in quotes."],
  [
    withManifest("command: [x]\nclaims: [total-ordr]"),
    's/stack.yaml:2: claims[0]: unknown value "total-ordr". Did you mean "total-order"?',
  ],
  [withManifest("command: [x]\ntolerates: { crashes: minorty }"), 'Did you mean "minority"?'],
  [port("framing: newlines"), 's/stack.yaml:3: ports.p.framing: unknown value "newlines". Did you mean "newline"?'],
  [port("framing: { type: length-prefix, endian: litle }"), 'ports.p.framing.endian: unknown value "litle".'],
  [port("transport: udp, framing: newline"), "ports.p.framing: UDP takes the framing datagram"],
  [port("messageType: { json: kind }"), "ports.p.messageType: a raw stream has no messages"],
  [
    withManifest(batch, "    params: { bacth: 2 }"),
    'c.yaml:4: variants.a.params.bacth: s has no such parameter. Did you mean "batch"?',
  ],
  [
    withManifest(batch, "    params: { batch: many }"),
    "variants.a.params.batch: this must be of the same kind as its default",
  ],
  [
    withManifest(batch, "    params: { mode: save }"),
    'variants.a.params.mode: unknown value "save". Did you mean "safe"?',
  ],
  [
    withManifest("command: [x]", "scenarios: { s: [{ type: corrupt, node: n1 }] }"),
    "s has no links for this fault to act on.",
  ],
  [withManifest("command: [x]\ntolerates: { wipes: true }"), "tolerates.wipes: a wipe comes with a restart."],
  ...["omission, node: n1, direction: send", "delay, by: 1ms, nth: 2", "pause, node: n1, after: { sends: any }"].map(
    (text) => [
      withManifest(
        "command: [x]\nports: { p: {}, u: { transport: udp } }",
        `  b: { stack: fortika }\nscenarios: { s: [{ type: ${text} }] }`,
      ),
      'this needs whole messages, and the port "p" of s is a raw stream.',
    ],
  ),
  [
    { "c.json": '{\n"variants": {"a": {"stack": "fortika"}},\n"node": 3}' },
    'c.json:3: node: unknown field. Did you mean "nodes"?',
  ],
  [{ "c.ts": "export const campaign = {}" }, "c.ts: the module has no default export."],
  [{ "c.mjs": "throw new Error('boom')" }, "c.mjs: the module failed to load: boom"],
])("a wrong manifest or another format: %#", async (files, message) => {
  expect(await errorOf(files)).toContain(message);
});

test("all problems are listed at once, in the order of the file", async () => {
  const message = await errorOf({ "c.yaml": `sead: 1\n${VARIANTS}settle: 5\nnods: 2` });
  expect(message.split("\n").map((line) => line.split(": ")[0])).toEqual(["c.yaml:1", "c.yaml:4", "c.yaml:5"]);
});
