import { createHash } from "node:crypto";
import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import type { Campaign } from "./load-campaign.js";
import type { Manifest } from "./manifest-schema.js";
import { pointsOf } from "./points.js";
import { checkListsOf } from "./promises.js";

/** Digests of what a campaign runs, so that the trials of two versions of a stack never end up in one run. */

/** By variant, and then by the file's path from the manifest's folder. */
export type CodeDigests = Record<string, Record<string, string>>;

const SCRIPT_KINDS = [/\.[cm]?[jt]s$/, /\.py$/, /\.rb$/];
const NOT_OWN_CODE = /^(\..*|node_modules|__pycache__|venv|runs|trials|tests?)$/;
const MAX_ENTRIES_SEEN = 2000;

function digestOf(path: string): string | undefined {
  let file: number | undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
    file = openSync(path, "r");
    const [hash, buffer] = [createHash("sha256"), Buffer.allocUnsafe(1 << 16)];
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer))
      hash.update(buffer.subarray(0, size));
    return hash.digest("hex").slice(0, 16);
  } catch {
    // Most words of a command name no file.
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function entriesOf(folder: string): { path: string; isFolder: boolean }[] {
  try {
    const paths = readdirSync(folder).flatMap((name) => (NOT_OWN_CODE.test(name) ? [] : join(folder, name)));
    return paths.map((path) => ({ path, isFolder: statSync(path, { throwIfNoEntry: false })?.isDirectory() === true }));
  } catch {
    return [];
  }
}

/** The scripts in and below a folder, the nearest first. */
function scriptsIn(top: string, kinds: RegExp[]): string[] {
  const [folders, scripts, visited] = [kinds.length > 0 ? [top] : [], [] as string[], new Set<string>()];
  let seen = 0;
  for (const folder of folders) {
    // Links may lead in a circle.
    if (visited.size === visited.add(realpathSync(folder)).size) continue;
    for (const { path, isFolder } of entriesOf(folder)) {
      if (++seen > MAX_ENTRIES_SEEN) return scripts;
      if (isFolder) folders.push(path);
      else if (kinds.some((kind) => kind.test(path))) scripts.push(path);
    }
  }
  return scripts;
}

/** A file, and the scripts of its language beside and below it, which it may import. */
function withKin(path: string): string[] {
  const kinds = SCRIPT_KINDS.filter((kind) => kind.test(path));
  return digestOf(path) ? [path, ...scriptsIn(dirname(path), kinds)] : [];
}

/** Programs that are installed on the machine belong to the host, and are left out. */
function filesOf(manifest: Manifest): string[] {
  const { folder, command, driver, image } = manifest;
  const dockerfile = typeof image === "object" && "build" in image ? [image.build] : [];
  const named = [...command, ...dockerfile, ...(driver ? [driver] : []), ...checkListsOf(manifest).flat()]
    .map((word) => resolve(folder, word))
    .filter((path) => path.startsWith(folder) || !command.includes(path))
    .flatMap(withKin);
  // As with `python3 -m`, `node .` or a shell's command line.
  return named.length > 0 || typeof image === "string" ? named : scriptsIn(folder, SCRIPT_KINDS);
}

/** `campaignFile` is left out, as what it says is compared field by field. */
export function codeDigestsOf(campaign: Campaign, campaignFile?: string): CodeDigests {
  const digestsOf = (paths: string[], from: string, suffix = ""): [string, string][] =>
    [...new Set(paths)].flatMap((path) => {
      const digest = campaignFile !== undefined && path === resolve(campaignFile) ? undefined : digestOf(path);
      return digest ? [[relative(from, path) + suffix, digest]] : [];
    });
  const models = new Set(pointsOf(campaign).map(({ campaign: { workload } }) => "model" in workload && workload.model));
  const ofModels = [...models].flatMap((model) =>
    model && isAbsolute(model) ? digestsOf(withKin(model), dirname(model), ` (with the model ${basename(model)})`) : [],
  );
  const ofVariants = Object.entries(campaign.variants).map(([name, { manifest }]) => [
    name,
    Object.fromEntries([...digestsOf(filesOf(manifest), manifest.folder), ...ofModels]),
  ]);
  return Object.fromEntries(ofVariants);
}
