import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { folderWith, ROOT } from "./files.js";

const SOURCES = join(ROOT, "test/fixtures/known-layout");

/** Compiles the C node into a new folder, and gives a variant for each region that it holds and use that it makes. */
export function buildKnownLayout(uses) {
  const folder = folderWith();
  const compile = (...args) => execaSync("cc", ["-O0", "-w", "-fPIC", ...args], { cwd: folder });
  compile("-shared", join(SOURCES, "subject.c"), "-o", "libsubject.so");
  compile(join(SOURCES, "node.c"), "-pthread", "-L.", "-lsubject", "-Wl,-rpath,$ORIGIN,-z,now", "-o", "node");
  const variantOf = (region, use) => ({ stack: join(folder, `${region}-${use}.yaml`) });
  for (const [region, use] of uses) {
    const manifest = { command: ["./node", region, use], claims: ["integrity", "validity"] };
    writeFileSync(variantOf(region, use).stack, JSON.stringify(manifest));
  }
  return { folder, variantOf };
}

/** What the node itself saw change. */
export function foundBy(trial) {
  const [, address, offset, before, after] = /found (\S+) (\d+) (\d+) (\d+)/.exec(trial.log("n1")) ?? [];
  return { address, offset: Number(offset), before: Number(before), after: Number(after) };
}
