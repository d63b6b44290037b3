import { Counters } from "../kit/counters.js";
import type { Environment } from "../kit/environment.js";
import type { View } from "../kit/membership/view.js";
import type { Unstable } from "../view-synchronous/messages.js";

/** What view changes cost. Only the next view's sequencer counts one, so that the sum over all nodes is the group's figure. */
export class ViewChangeMeter {
  private readonly counters: Counters<"view_change_ms" | "flushed">;
  private beganAt = 0;

  constructor(private readonly env: Environment) {
    this.counters = new Counters(env, ["view_change_ms", "flushed"]);
  }

  onBegin(): void {
    this.beganAt = this.env.now();
  }

  onEnd({ numbered, unnumbered }: Unstable, next: View): void {
    if (next.members[0] !== this.env.self) return;
    this.counters.add("view_change_ms", this.env.now() - this.beganAt);
    this.counters.add("flushed", numbered.length + unnumbered.length);
  }

  start(): void {
    this.counters.start();
  }
}
