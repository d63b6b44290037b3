import { z } from "zod";
import { type Document, type FieldPath, type Problem, refuseProblems } from "../input/document.js";
import { validate } from "../input/validate.js";
import { measure } from "../input/value-limits.js";
import { quote, suggest } from "../input/wording.js";
import type { Point } from "./points.js";

/** A matrix writes each combination of its values into the campaign, which is then read as any other. */

const MAX_POINTS = 1000;
const MAX_CELLS = 100_000;
/** Each point has its own copy of the campaign. */
const MAX_VALUES_OF_ALL_POINTS = 2_000_000;
const SHORT_NAMES: Record<string, FieldPath> = {
  nodes: ["nodes"],
  rate: ["workload", "rate"],
  size: ["workload", "size"],
  messages: ["workload", "messages"],
  network: ["network"],
};
const FORMS = [
  ...Object.keys(SHORT_NAMES),
  "workload.FIELD",
  "network.FIELD",
  "params.NAME",
  "variants.VARIANT.params.NAME",
  "faults.FIELD",
  "scenarios.SCENARIO[0].FIELD",
];

const labelOf = (value: unknown): Point[string] =>
  typeof value === "object" ? JSON.stringify(value) : (value as Point[string]);

export const matrixSchema = z
  .record(
    z.string(),
    z
      .array(z.json())
      .min(1)
      .refine((values) => new Set(values.map(labelOf)).size === values.length, "a value is here twice. Keep one."),
  )
  .describe(`Values to sweep, in every combination. A key is one of: ${FORMS.join(", ")}.`);

/** Whether a variant's stack takes a parameter. */
export type TakesParam = (stack: unknown, name: string) => boolean;

function entriesOf(value: unknown): [string, Record<string, unknown> | null][] {
  return typeof value === "object" && value !== null ? Object.entries(value) : [];
}

/** The fields that a key stands for, or why there are none. */
function pathsOf(key: string, campaign: Record<string, unknown>, takes: TakesParam): FieldPath[] | string {
  const orElse = (paths: FieldPath[], why: string): FieldPath[] | string => (paths.length > 0 ? paths : why);
  const variants = entriesOf(campaign.variants);
  const faults = entriesOf(campaign.scenarios).flatMap(([name, list]) =>
    entriesOf(list).map(([index, fault]) => ({ path: ["scenarios", name, Number(index)], fault })),
  );
  if (Object.hasOwn(SHORT_NAMES, key)) return [SHORT_NAMES[key]!];
  const [, kind, rest = ""] = /^(workload|network|params|faults|variants|scenarios)\.(.+)$/s.exec(key) ?? [];
  if (kind === "workload") return [["workload", ...rest.split(".")]];
  if (kind === "network") {
    return typeof campaign.network === "string"
      ? "a network that is only named has no fields. Write it out, such as: { lans: 2 }"
      : [["network", rest]];
  }
  if (kind === "params") {
    const paths = variants
      .filter(([, variant]) => takes(variant?.stack, rest))
      .map(([name]) => ["variants", name, "params", rest]);
    return orElse(
      paths,
      `no variant's stack has the parameter ${quote(rest)}. failsilent list shows those of the bundled ones.`,
    );
  }
  if (kind === "faults") {
    const paths = faults.filter(({ fault }) => fault?.[rest] !== undefined).map(({ path }) => [...path, rest]);
    return orElse(
      paths,
      `no fault has the field ${quote(rest)}. Write it, with any value, in the faults that it is for.`,
    );
  }
  const [, variant, param] = (kind === "variants" && /^(.+)\.params\.(.+)$/s.exec(rest)) || [];
  if (variant !== undefined) {
    const names = variants.map(([name]) => name);
    return names.includes(variant)
      ? [["variants", variant, "params", param!]]
      : `there is no variant ${quote(variant)}. ${suggest(variant, names)}`;
  }
  const [, scenario, index, field] = (kind === "scenarios" && /^(.+)\[(\d+)\]\.(\w+)$/s.exec(rest)) || [];
  if (scenario === undefined) return `this names nothing that can be swept. ${suggest(key, FORMS)}`;
  const paths = faults
    .filter(({ path }) => path[1] === scenario && path[2] === Number(index))
    .map(({ path }) => [...path, field!]);
  return orElse(paths, `no scenario ${quote(scenario)} has a fault at [${index}]. The first is at [0].`);
}

/** Copies what lies along the path, since YAML's aliases may share it with other places. */
function withValue(holder: unknown, [key, ...rest]: FieldPath, value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(holder)) return holder.map((item, index) => (index === key ? withValue(item, rest, value) : item));
  if (holder !== undefined && typeof holder !== "object") return holder;
  const fields = (holder ?? {}) as Record<PropertyKey, unknown>;
  return { ...fields, [key]: withValue(fields[key], rest, value) };
}

function sizeProblems({ matrix, ...campaign }: Record<string, unknown>, points: number): Problem[] {
  const cells = points * entriesOf(campaign.variants).length * Math.max(1, entriesOf(campaign.scenarios).length);
  const excess = [
    points > MAX_POINTS && `this has over ${MAX_POINTS} combinations.`,
    cells > MAX_CELLS && "variants × scenarios × points of the matrix make over 100,000 cells.",
    points * measure(campaign).values > MAX_VALUES_OF_ALL_POINTS &&
      "the campaign at all these points has over two million keys and values.",
  ].find(Boolean);
  return excess ? [{ path: [matrix ? "matrix" : "scenarios"], message: `${excess} Split the campaign.` }] : [];
}

/** The campaign at each point. A fault found in a swept field is put down to its line in the matrix. */
export function expandMatrix(document: Document, takes: TakesParam): { point: Point; document: Document }[] {
  const { matrix = {} } = validate(document, z.looseObject({ matrix: matrixSchema.optional() }));
  const problems: Problem[] = [];
  const taken = new Set<string>();
  const axes = Object.entries(matrix).map(([key, values]) => {
    const found = pathsOf(key, document.value as Record<string, unknown>, takes);
    const paths = typeof found === "string" ? [] : found;
    if (typeof found === "string") problems.push({ path: ["matrix", key], message: found });
    if (paths.some((path) => taken.has(JSON.stringify(path)))) {
      problems.push({ path: ["matrix", key], message: "an earlier key sweeps the same field. Keep one of the two." });
    }
    for (const path of paths) taken.add(JSON.stringify(path));
    return { key, values, paths };
  });
  const points = axes.reduce((product, { values }) => product * values.length, 1);
  refuseProblems(document, [...problems, ...sizeProblems(document.value as Record<string, unknown>, points)]);

  let expanded = [{ point: {} as Point, document }];
  for (const { key, values, paths } of axes) {
    const isSwept = (field: FieldPath): boolean =>
      paths.some((path) => path.every((part, depth) => part === field[depth]));
    expanded = expanded.flatMap(({ point, document: before }) =>
      values.map((value, index) => ({
        point: { ...point, [key]: labelOf(value) },
        document: {
          name: document.name,
          value: paths.reduce((campaign, path) => withValue(campaign, path, value), before.value),
          lineOf: (field: FieldPath) =>
            isSwept(field) ? document.lineOf(["matrix", key, index]) : before.lineOf(field),
        },
      })),
    );
  }
  return expanded;
}
