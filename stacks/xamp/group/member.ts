import type { NodeIndex } from "../../kit/environment.js";
import { Latecomers } from "../../kit/latecomers.js";
import { applies, type Change } from "../../kit/membership/view.js";
import type { Frame, Outcome } from "../frames.js";
import type { Outbox } from "../outbox.js";
import type { Quality, Service } from "../services/service.js";
import { START_UP_MS } from "../settings.js";
import type { Gate } from "./gate.js";
import { Suspension } from "./suspension.js";
import { Transmitter } from "./transmitter.js";

/** A station's life in one view. */
export class Member {
  private readonly transmitter: Transmitter;
  private readonly service: Service;
  private readonly suspension: Suspension;
  private readonly joins = new Map<NodeIndex, Change>();
  private readonly latecomers: Latecomers;

  constructor(
    private readonly gate: Gate,
    quality: Quality,
    outbox: Outbox,
    isLeaving: () => boolean,
  ) {
    this.latecomers = new Latecomers(gate.table.view.id === 1 ? gate.members : []);
    this.transmitter = new Transmitter(gate, (silent) =>
      this.suspension.onFailed(silent.filter((station) => !this.latecomers.has(station))),
    );
    this.service = quality.create(gate, this.transmitter, outbox);
    const joins = (): Change[] => [...this.joins.values()];
    this.suspension = new Suspension(gate, this.transmitter, this.service, { isLeaving, joins });
  }

  start(): void {
    // A greeting, which those that are up answer.
    if (!this.latecomers.isEmpty) this.gate.send(this.gate.members, { type: "check" });
    this.latecomers.waitFor(START_UP_MS, this.gate);
    if (this.gate.members.length > 1) this.checkLater();
    this.service.sendWaiting();
  }

  sendWaiting(): void {
    this.service.sendWaiting();
  }

  leave(): void {
    if (this.gate.members.length > 1) this.suspension.invokeMonitor();
  }

  /** The most senior member acts for a joiner. */
  onJoin({ from, ticket }: Frame<"join">): void {
    const { env, members, table } = this.gate;
    if (members.find((member) => member !== from) !== env.self || ticket <= table.view.tickets[from]!) return;
    const change = { adds: true, node: from, ticket };
    if (applies(table.view, change)) {
      this.joins.set(from, change);
      this.suspension.invokeMonitor();
    } else this.suspension.onFailed([from]);
  }

  onFrame(frame: Frame): void {
    const { env, failed } = this.gate;
    this.latecomers.onArrival(frame.from);
    if (frame.from === env.self && frame.attempt > 0) this.transmitter.onLoopBack(frame);
    if (!frame.to.includes(env.self)) return;
    if (failed.has(frame.from)) this.gate.putOff(frame);
    else if (frame.type === "response" || frame.type === "report" || frame.type === "wait")
      this.transmitter.onResponse(frame);
    else if (frame.type === "check") this.gate.respond(frame);
    else if (frame.type === "suspend") this.suspension.onSuspend(frame);
    else if (frame.type === "terminate") this.suspension.onTerminate(frame);
    else this.service.onFrame(frame);
  }

  /** With no outcome, the view has ended without this member. */
  end(outcome?: Outcome): void {
    if (outcome) this.service.terminate(outcome.accepted);
    this.gate.close();
  }

  /** Keep-alives go to the next member in the view. The monitor finds any further dead ones. */
  private checkLater(): void {
    const { env, members, settings } = this.gate;
    const next = members[(members.indexOf(env.self) + 1) % members.length]!;
    this.gate.after(settings.checkMs, () =>
      this.transmitter.transmit({ body: { type: "check" }, to: [next], onDone: () => this.checkLater() }),
    );
  }
}
