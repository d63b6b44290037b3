import type { NodeIndex } from "../../kit/environment.js";
import type { Outcome } from "./messages.js";

/** Results by caller and call number. */
export class ReplyCache {
  private readonly byCaller = new Map<NodeIndex, Map<number, string>>();

  get outcomes(): Outcome[] {
    return [...this.byCaller].flatMap(([caller, results]) =>
      [...results].map(([number, result]) => ({ caller, number, result })),
    );
  }

  get(caller: NodeIndex, number: number): string | undefined {
    return this.byCaller.get(caller)?.get(number);
  }

  add({ caller, number, result }: Outcome): void {
    this.byCaller.set(caller, (this.byCaller.get(caller) ?? new Map<number, string>()).set(number, result));
  }

  forgetBelow(caller: NodeIndex, floor: number): void {
    const results = this.byCaller.get(caller);
    for (const number of results?.keys() ?? []) if (number < floor) results?.delete(number);
  }
}
