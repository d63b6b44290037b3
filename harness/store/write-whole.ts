import { renameSync, writeFileSync } from "node:fs";

/** Whoever reads the file, also after a kill, finds all of it or none. */
export function writeWhole(path: string, text: string): void {
  writeFileSync(`${path}.part`, text);
  renameSync(`${path}.part`, path);
}
