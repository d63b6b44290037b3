import type { z } from "zod";
import type { Operation } from "../../../history/operation.js";
import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import type { Counterexample, View } from "../../property.js";
import { checkFinalReads, shownBy, succeeded, witnessed } from "../answers.js";

/** A `read` of what one of the programs keeps in the tuple space. */
export class Reading<Content> {
  constructor(
    private readonly key: "counter" | "tasks" | "failures",
    private readonly schema: z.ZodType<Content>,
    /** What a result should be, for a sentence. */
    private readonly shape: string,
  ) {}

  /** Looks at every witness's read. `flawOf` gives the rest of a sentence whose subject is the read. */
  checkAll(view: View, flawOf: (content: Content, read: Operation) => string | undefined): Counterexample | undefined {
    return firstOf(succeeded(this.#among(witnessed(view)), "read"), (read) => this.#judge("A", read, flawOf));
  }

  /** Looks at each debtor's last read. A history in which nobody asked owes none. */
  checkFinal(view: View, flawOf: (content: Content) => string | undefined): Counterexample | undefined {
    const operations = this.#among(view.operations);
    if (operations.length === 0) return undefined;
    return checkFinalReads({ ...view, operations }, (read) => this.#judge("The final", read, flawOf));
  }

  /** What the answered reads from `since` on returned, in the order of their starts. */
  contents(operations: Operation[], since = -Infinity): Content[] {
    return succeeded(this.#among(operations), "read")
      .filter(({ invokedAt }) => invokedAt >= since)
      .sort((a, b) => a.invokedAt - b.invokedAt)
      .flatMap(({ result }) => {
        const { success, data } = this.schema.safeParse(result);
        return success ? [data] : [];
      });
  }

  #among<Each extends Operation>(operations: Each[]): Each[] {
    return operations.filter(({ f, key }) => f === "read" && key === this.key);
  }

  #judge(
    article: string,
    read: Operation,
    flawOf: (content: Content, read: Operation) => string | undefined,
  ): Counterexample | undefined {
    const { success, data } = this.schema.safeParse(read.result);
    const flaw = success ? flawOf(data, read) : `returned ${describeValue(read.result)}, which is not ${this.shape}`;
    return flaw ? shownBy(`${article} read of the ${this.key} at ${read.node} ${flaw}.`, [read]) : undefined;
  }
}
