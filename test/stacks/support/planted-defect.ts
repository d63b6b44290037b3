import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import type { StackFactory } from "../../../stacks/kit/environment.js";

/** A change to one place of one file under `stacks/`. */
export interface Defect {
  file: string;
  replace: string;
  by: string;
}

const stacks = fileURLToPath(new URL("../../../stacks/", import.meta.url));

const ENTRY = `
  export { Fortika } from "./fortika/fortika.js";
  export { LEVELS } from "./fortika/hardening/levels.js";`;

/**
 * Builds fortika from its real source with the defect edited in, so that the product needs no switch for it.
 * It runs as one copy: a self-checking pair would have the defect in both, and only take twice as long.
 */
export async function fortikaWith({ file, replace, by }: Defect): Promise<StackFactory> {
  const path = join(stacks, file);
  const pieces = (await readFile(path, "utf8")).split(replace);
  if (pieces.length !== 2) throw new Error(`${file} has ${pieces.length - 1} places that match: ${replace}`);
  const folder = await mkdtemp(join(tmpdir(), "planted-defect-"));
  try {
    const outfile = join(folder, "fortika.mjs");
    await build({
      stdin: { contents: ENTRY, resolveDir: stacks },
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      plugins: [
        {
          name: "plant",
          setup: ({ onLoad }) =>
            onLoad({ filter: /\.ts$/ }, (loaded) =>
              loaded.path === path ? { contents: pieces.join(by), loader: "ts" } : undefined,
            ),
        },
      ],
    });
    const { Fortika, LEVELS } = await import(pathToFileURL(outfile).href);
    return (env) => new Fortika(env, LEVELS[env.params.hardening as string]);
  } finally {
    await rm(folder, { recursive: true });
  }
}
