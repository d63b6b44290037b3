import type { Completion, Json, Request } from "../../harness/adapters/node-protocol.js";
import { MARKER, RESULT, TASK } from "./programs/bag-of-tasks.js";
import { COUNTER, increment } from "./programs/counter.js";
import type { Host } from "./programs/host.js";
import { FAILURE } from "./programs/monitor.js";
import {
  type Answer,
  type Linda,
  MAIN,
  type Outcome,
  type Pattern,
  SCRATCH,
  type Scratch,
  type Statement,
  type Tuple,
} from "./statement.js";
import { flawIn } from "./well-formed.js";

interface Look {
  patterns: Pattern[];
  resultOf(tuples: Tuple[]): Json;
}

const namesIn = (tuples: Tuple[], kind: string, field: number): Json[] =>
  tuples.filter(([name]) => name === kind).map((tuple) => tuple[field]!);

const READS: Record<string, Look> = {
  counter: { patterns: [COUNTER], resultOf: (tuples) => namesIn(tuples, "counter", 1) },
  failures: { patterns: [FAILURE], resultOf: (tuples) => namesIn(tuples, "failure", 2) },
  tasks: {
    patterns: [RESULT, TASK, MARKER],
    resultOf: (tuples) => ({
      results: namesIn(tuples, "result", 1),
      pending: [...namesIn(tuples, "task", 1), ...namesIn(tuples, "doing", 2)],
    }),
  },
};

/** Turns the operations of the workload `tuple-space` into statements. */
export class Clients {
  /** `observer` is atomic in every form: a list or a read is the harness's instrument, and no part of a program. */
  constructor(
    private readonly host: Host,
    private readonly observer: Linda,
  ) {}

  onInvoke({ id, f, key, value }: Request): void {
    const { linda } = this.host;
    if (f === "statement") this.run(id, linda, value, (answer) => ({ ...answer }));
    else if (f === "out") this.run(id, linda, [{ body: [{ op: f, tuple: value }] }]);
    else if (["in", "rd", "inp", "rdp"].includes(f))
      this.run(id, linda, [{ guard: { op: f, pattern: value }, body: [] }], ({ tuples }) => tuples[0] ?? null);
    else if (f === "increment") increment(this.host, (outcome) => this.answer(id, outcome));
    else if (f === "submit") {
      const { task, subtasks, depth, workMs } = Object(value) as Record<string, Json>;
      this.run(id, linda, [{ body: [{ op: "out", tuple: ["task", task, subtasks, depth, workMs] }] }]);
    } else if (f === "list") this.look(id, { patterns: [(value ?? null) as Pattern], resultOf: (tuples) => tuples });
    else if (f === "read" && Object.hasOwn(READS, `${key}`)) this.look(id, READS[`${key}`]!);
    else this.answer(id, { refused: `a tuple space has no such ${f}; run the workload tuple-space` });
  }

  private look(id: string, { patterns, resultOf }: Look): void {
    const scratch: Scratch = { tuples: [] };
    const body = patterns.map((pattern) => ({ op: "copy", from: MAIN, to: SCRATCH, pattern }));
    this.run(id, this.observer, [{ body }], () => resultOf(scratch.tuples), scratch);
  }

  private run(id: string, on: Linda, statement: unknown, resultOf?: (answer: Answer) => Json, scratch?: Scratch): void {
    const refused = flawIn(statement);
    if (refused) this.answer(id, { refused });
    else on.run(statement as Statement, (outcome) => this.answer(id, outcome, resultOf), scratch);
  }

  private answer(id: string, outcome: Outcome, resultOf?: (answer: Answer) => Json): void {
    const completion: Completion =
      "refused" in outcome
        ? { outcome: outcome.isPartial ? "unknown" : "failed", reason: outcome.refused }
        : { outcome: "ok", ...(resultOf && { result: resultOf(outcome) }) };
    this.host.env.report({ type: "complete", id, ...completion });
  }
}
