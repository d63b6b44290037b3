import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { MAIL_PORT } from "../adapters/maelstrom/mailroom.js";
import { refuseProblems } from "../input/document.js";
import { spelledAsOnDisk } from "../input/paths.js";
import type { SpellersByPlace } from "../input/respell.js";
import { validate } from "../input/validate.js";
import { suggest } from "../input/wording.js";
import { readYamlDocument } from "../input/yaml-document.js";
import { packageFile } from "../package-files.js";
import { manifestProblems } from "./manifest-problems.js";
import { type Manifest, manifestSchema } from "./manifest-schema.js";

const MANIFEST_FILE = "stack.yaml";

/** To faults, the messages between Maelstrom's nodes are datagrams on one port. */
const MAELSTROM_PORTS: Pick<Manifest, "ports" | "clientPorts"> = {
  ports: { peer: { transport: "udp", framing: { type: "datagram" }, messageType: { json: "body.type" } } },
  clientPorts: [MAIL_PORT],
};

export function bundledStackNames(): string[] {
  return readdirSync(packageFile("stacks"))
    .filter((name) => existsSync(packageFile("stacks", name, MANIFEST_FILE)))
    .sort();
}

/** The manifest that a variant's `stack` means: a bundled name, or a path from `folder` to a manifest or its folder. */
export function findManifest(stack: string, folder: string): { path: string } | { problem: string } {
  const bundled = bundledStackNames();
  if (bundled.includes(stack)) return { path: packageFile("stacks", stack, MANIFEST_FILE) };
  const named = isAbsolute(stack) ? stack : join(folder, stack);
  const path = existsSync(named) && statSync(named).isDirectory() ? join(named, MANIFEST_FILE) : named;
  if (existsSync(path)) return { path };
  if (/[/\\.]/.test(stack)) return { problem: `there is no manifest at ${path}. Paths count from the campaign file.` };
  return {
    problem: `no bundled stack has this name. ${suggest(stack, bundled)} For your own, give the manifest's path.`,
  };
}

function pathSpellers(folder: string): SpellersByPlace {
  const onDisk = (path: string): string => spelledAsOnDisk(path, folder);
  // An argument may be any text, such as a pattern that would spell a folder if its backslash were a slash.
  const command = (word: string): string => (/\w\.\w+$|\P{ASCII}/u.test(word) ? onDisk(word) : word);
  return {
    command,
    driver: onDisk,
    checks: onDisk,
    "when.checks": onDisk,
    "image.build": onDisk,
    "image.pack": onDisk,
  };
}

export function loadManifest(path: string): Manifest {
  const document = readYamlDocument(path);
  const folder = resolve(dirname(path));
  const fields = validate(document, manifestSchema, pathSpellers(folder));
  refuseProblems(document, manifestProblems(fields));
  const { name = basename(folder), command = [], clientPorts = [], claims, driver, checks, adapter } = fields;
  const resolved = (paths: string[]): string[] => paths.map((path) => resolve(folder, path));
  const when = fields.when?.map((entry) => (entry.checks ? { ...entry, checks: resolved(entry.checks) } : entry));
  return {
    ...fields,
    ...{ name, folder, command, clientPorts },
    ...(adapter === "maelstrom" && MAELSTROM_PORTS),
    ...(driver && { driver: resolve(folder, driver) }),
    claims: claims ?? ["integrity", "validity", "agreement"],
    hasOwnClaims: claims !== undefined,
    checks: resolved(checks),
    ...(when && { when }),
  };
}

/** Gives the manifest that a variant's `stack` means, or else why there is none. */
export type StackReader = (stack: string) => Manifest | string;

/** Reads each manifest once, however many variants and points of a matrix name it. */
export function stackReader(folder: string): StackReader {
  const known = new Map<string, Manifest | string>();
  return (stack) => {
    if (!known.has(stack)) {
      const found = findManifest(stack, folder);
      known.set(stack, "path" in found ? loadManifest(found.path) : found.problem);
    }
    return known.get(stack)!;
  };
}
