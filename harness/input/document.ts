import { resolve } from "node:path";
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document as Yaml } from "yaml";
import { InputError, messageOf } from "../errors.js";
import { packageFile } from "../package-files.js";
import { readTextFile } from "./text-file.js";

export type FieldPath = readonly PropertyKey[];

export interface Problem {
  path: FieldPath;
  message: string;
}

/** A campaign or a manifest before validation, which can say where each of its fields was written. */
export interface Document {
  /** The file as the user named it. */
  name: string;
  value: unknown;
  lineOf(path: FieldPath): number | undefined;
}

const MODULE_ENDING = /\.[cm]?[jt]s$/i;
const MAX_PROBLEMS_SHOWN = 20;

function fieldName(path: FieldPath): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i > 0 ? "." : ""}${String(key)}`)).join("");
}

/** Throws one error that lists every problem, each as `file:line: field: message`. */
export function refuseProblems(document: Document, problems: Problem[]): void {
  if (problems.length === 0) return;
  const sentences = problems
    .map((problem) => ({ ...problem, line: document.lineOf(problem.path) }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
    .map(({ path, message, line }) =>
      [line === undefined ? document.name : `${document.name}:${line}`, fieldName(path), message]
        .filter(Boolean)
        .join(": "),
    );
  // Each point of a matrix finds the same fault again.
  const lines = [...new Set(sentences)];
  const hidden = lines.splice(MAX_PROBLEMS_SHOWN).length;
  throw new InputError([...lines, ...(hidden > 0 ? [`and ${hidden} more`] : [])].join("\n"));
}

export function documentOfValue(name: string, value: unknown): Document {
  return { name, value, lineOf: () => undefined };
}

/** The offset of the deepest part of `path` that the file has; for a missing field, that is its parent. */
function offsetOf(yaml: Yaml, path: FieldPath): number {
  let node: unknown = yaml.contents;
  let offset = yaml.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(yaml);
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key) : null;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const place = pair?.key ?? node;
    if (!isNode(place) || !place.range) break;
    offset = place.range[0];
  }
  return offset;
}

/** Reads YAML, and so JSON too. */
export function readYamlDocument(path: string): Document {
  const lineCounter = new LineCounter();
  const text = readTextFile(path).replace(/\r\n?/g, "\n");
  const yaml = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const [error] = [...yaml.errors, ...yaml.warnings];
  if (error) {
    const cause = error.code === "MULTIPLE_DOCS" ? "a second document begins here. Keep one per file" : error.message;
    throw new InputError(`${path}:${lineCounter.linePos(error.pos[0]).line}: ${cause}.`);
  }
  try {
    return { name: path, value: yaml.toJS(), lineOf: (field) => lineCounter.linePos(offsetOf(yaml, field)).line };
  } catch (failure) {
    throw new InputError(`${path}: ${messageOf(failure)}.`);
  }
}

async function readModuleDocument(path: string): Promise<Document> {
  readTextFile(path);
  const { createJiti } = await import("jiti");
  // The alias lets a campaign import failsilent from a folder where it is not installed.
  const alias = { failsilent: packageFile("dist/harness/index.js") };
  const jiti = createJiti(import.meta.url, { alias, fsCache: false, moduleCache: false, interopDefault: false });
  const exported = await jiti.import<{ default?: unknown }>(resolve(path)).catch((error: unknown) => {
    throw new InputError(`${path}: the module failed to load: ${messageOf(error)}`);
  });
  const value = /\.c[jt]s$/i.test(path) ? (exported.default ?? exported) : exported.default;
  if (value === undefined) {
    throw new InputError(`${path}: the module has no default export. Write: export default defineCampaign({ ... })`);
  }
  return documentOfValue(path, value);
}

export async function readDocument(path: string): Promise<Document> {
  return MODULE_ENDING.test(path) ? readModuleDocument(path) : readYamlDocument(path);
}
