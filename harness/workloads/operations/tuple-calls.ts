import type { Json } from "../../adapters/node-protocol.js";
import type { Random } from "../../campaign/random.js";
import type { Guard, Pattern, Statement, Step, Tuple } from "../../checks/services/tuple-space/language.js";
import { type Call, drawWeighted, type Fresh } from "./operation-load.js";
import type { TupleSpaceWorkload } from "./tuple-space.js";

/** A tuple is its key, a colour and a number that no other has. A call keeps to one key, so keys are checked apart. */

/** A little more is asked for than deposited, so that the space stays small and probes often miss. */
export const USUAL_MIX = {
  out: 4,
  inp: 8,
  rdp: 2,
  in: 1,
  rd: 1,
  list: 2,
  batch: 1,
  swap: 1,
  join: 1,
  unless: 1,
  either: 1,
  increment: 2,
  submit: 1,
};

type Kind = keyof typeof USUAL_MIX;
export const KINDS = Object.keys(USUAL_MIX) as [Kind, ...Kind[]];
export const PROGRAM_KINDS: Kind[] = ["increment", "submit"];

const COLOURS = ["red", "blue"];
const ANY_COLOUR = { any: "string" } as const;
const ANY_NUMBER = { any: "number" } as const;

export function listOf(key: string): Call {
  return { f: "list", key, value: [key, ANY_COLOUR, ANY_NUMBER] };
}

function callsOfEachKind(
  spec: TupleSpaceWorkload,
  random: Random,
  fresh: Fresh,
  key: string,
): Record<Kind, () => Call[]> {
  const [colour, other] = random.shuffled(COLOURS) as [string, string];
  const tuple = (own = random.pick(COLOURS)): Tuple => [key, own, fresh()];
  const pattern = (own: Pattern[number]): Pattern => [key, own, ANY_NUMBER];
  const outs = (length: number): Step[] => Array.from({ length }, () => ({ op: "out", tuple: tuple() }));
  const inp = (own: string): Guard => ({ op: "inp", pattern: pattern(own) });
  const call = (f: string, value: Tuple | Pattern | Statement): Call[] => [{ f, key, value: value as Json }];
  const statement = (...branches: Statement): Call[] => call("statement", branches);
  const { deposits, subtasks, depth, work } = spec;
  return {
    out: () => call("out", tuple()),
    inp: () => call("inp", pattern(colour)),
    rdp: () => call("rdp", pattern(random.pick([colour, ANY_COLOUR]))),
    // A call that blocks is followed by the deposit that it waits for, in a colour that no probe takes.
    in: () => [...call("in", pattern("green")), ...call("out", tuple("green"))],
    rd() {
      const awaited = tuple("grey");
      return [...call("rd", awaited), ...call("out", awaited)];
    },
    list: () => [listOf(key)],
    batch: () => statement({ body: outs(deposits) }),
    swap: () => statement({ guard: inp(colour), body: outs(deposits) }),
    join: () => statement({ guard: inp(colour), body: [{ op: "in", pattern: pattern(other) }, ...outs(1)] }),
    unless: () => statement({ guard: { ...inp(colour), op: random.pick(["inp", "rdp"]), not: true }, body: outs(1) }),
    either: () => statement({ guard: inp(colour), body: outs(1) }, { guard: inp(other), body: [] }),
    increment: () => [{ f: "increment" }],
    submit: () => [{ f: "submit", value: { task: `${fresh()}`, subtasks, depth, workMs: work } }],
  };
}

export function tupleCalls(spec: TupleSpaceWorkload, random: Random, fresh: Fresh): () => Call {
  let planned: Call[] = [];
  return () => {
    if (planned.length === 0) {
      const key = `t${random.integer(0, spec.keys - 1)}`;
      planned = callsOfEachKind(spec, random, fresh, key)[drawWeighted(spec.mix, random)]();
    }
    return planned.shift()!;
  };
}
