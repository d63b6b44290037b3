import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PUPPET = join(ROOT, "test/fixtures/puppet/stack.yaml");
export const CHATTER = join(ROOT, "test/fixtures/chatter/stack.yaml");
export const GOSSIP = join(ROOT, "test/fixtures/gossip/stack.yaml");
export const IDLE = join(ROOT, "test/fixtures/idle/stack.yaml");

const made = [];

export function removeFolders() {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** A new folder with these files in it, removed after the test file. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "failsilent-test-"));
  made.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(name, content) {
  return join(folderWith({ [name]: content }), name);
}
export const CLUB = join(ROOT, "test/fixtures/club/stack.yaml");
