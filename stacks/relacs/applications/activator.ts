import { Counters } from "../../kit/counters.js";
import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { View } from "../group-service.js";
import { type Application, type Multicast, note } from "./application.js";
import type { Message } from "./messages.js";

/** Keeps one server active in each partition: the smallest of the view. The load is requests, which only it serves. */
export class Activator implements Application {
  private readonly counters: Counters<"activations" | "served">;
  private active = false;

  constructor(
    private readonly env: Environment,
    private readonly multicast: Multicast,
  ) {
    this.counters = new Counters(env, ["activations", "served"]);
  }

  start(): void {
    this.counters.start();
    this.setActive(true);
  }

  onBroadcast(id: string, payload: Buffer): void {
    this.multicast({ type: "request", id, payload });
  }

  onView({ members }: View): void {
    this.setActive(members[0] === this.env.self);
  }

  onMessage(_from: NodeIndex, message: Message): void {
    if (message.type !== "request" || !this.active) return;
    note(this.env, "served", { id: message.id });
    this.counters.add("served");
  }

  private setActive(active: boolean): void {
    if (active === this.active) return;
    this.active = active;
    note(this.env, active ? "activated" : "deactivated", null);
    this.env.setRole(active ? "active" : null);
    if (active) this.counters.add("activations");
  }
}
