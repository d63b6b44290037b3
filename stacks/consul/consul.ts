import { DatagramPort, requireOneDatagram } from "../kit/datagram-port.js";
import type { Environment } from "../kit/environment.js";
import { type Change, firstTicket, firstView, type View } from "../kit/membership/view.js";
import { IdleTimer } from "../kit/ordering/idle-timer.js";
import { Queue } from "../kit/queue.js";
import { SendWindow } from "../kit/send-window.js";
import type { Operation, Replica } from "./application.js";
import { Endpoint } from "./endpoint.js";
import { Member } from "./member.js";
import { codec, type Message, type Of } from "./messages.js";
import type { OrderClass } from "./order.js";
import { Recovery } from "./recovery.js";
import { type Settings, settingsOf } from "./settings.js";
import { requireWellFormed } from "./validity.js";

/** The substrate: ordered multicast, failure notices and recovery for one replica. It reports views, requests and sends. */
export class Consul {
  private readonly settings: Settings;
  private readonly liveness: IdleTimer;
  private readonly input: SendWindow;
  /** They outlast an eviction. */
  private readonly unsent = new Queue<Operation>();
  private endpoint: Endpoint;
  private standing: Member | Recovery | undefined;

  /** Call it while the stack is being constructed. An `Order` takes the place of the parameter `order`. */
  constructor(
    private readonly env: Environment,
    private readonly replica: Replica,
    Order?: OrderClass,
  ) {
    this.settings = settingsOf(env, Order);
    this.liveness = new IdleTimer(env, this.settings.heartbeatMs, () => this.standing?.beat());
    this.input = new SendWindow(env, this.settings.windowBytes);
    const port = new DatagramPort(env, "peer", codec, (message) => this.onMessage(message));
    this.endpoint = new Endpoint(env, port, firstTicket(env.incarnation));
  }

  start(): void {
    if (this.env.incarnation > 1) this.join();
    else if (this.env.firstMembers.includes(this.env.self)) this.enter(firstView(this.env), []);
    this.liveness.start();
    this.onTick();
  }

  /** For a node that began outside the group. A restarted or evicted one joins by itself. */
  join(): void {
    if (!this.standing) this.recover();
  }

  /** Never calls back. The operation waits while the window is full, a view is ending or the node is outside. */
  multicast(operation: Operation): void {
    requireOneDatagram(operation);
    this.unsent.push(operation);
    this.input.onBroadcast(operation.payload);
    if (this.unsent.length === 1) this.env.defer(() => this.sendUnsent());
  }

  private sendUnsent(): void {
    const { standing } = this;
    while (standing instanceof Member && standing.takesData && this.unsent.length > 0) {
      const operation = this.unsent.shift()!;
      this.input.onOwnDelivery(operation.payload);
      this.env.report({ type: "sent", id: operation.id });
      standing.multicast(operation);
    }
  }

  private onTick(): void {
    this.standing?.onTick(this.env.now());
    this.sendUnsent();
    this.env.after(this.settings.repairMs, () => this.onTick());
  }

  private onMessage(message: Message): void {
    requireWellFormed(this.env, message);
    const { standing } = this;
    if (!("yourTicket" in message)) {
      if (standing instanceof Member) standing.onMessage(message);
    } else if (message.yourTicket === this.endpoint.ticket) {
      if (message.type === "out") this.onOut(message);
      else if (standing instanceof Recovery) this.onAdmission(standing, message);
    }
    this.sendUnsent();
  }

  private onAdmission(recovery: Recovery, message: Of<"welcome" | "state">): void {
    if (message.type === "welcome") {
      recovery.onWelcome(message);
      return;
    }
    const whole = recovery.onState(message);
    if (!whole) return;
    this.replica.restore(whole.snapshot);
    this.enter(whole.welcome.view, whole.welcome.changes, whole.snapshot);
  }

  private onOut(message: Of<"out">): void {
    const { env, standing } = this;
    if (standing instanceof Member) {
      // The two sides of a partition have evicted each other. Were both to give way, nobody could admit them.
      if (standing.hasGivenUp(message)) return;
      env.log(`evicted, says ${env.nodes[message.from]}; joining anew`);
      if (!message.view.members.includes(env.self)) this.report(message.view);
      this.replica.onEvicted?.();
    }
    this.endpoint = this.endpoint.next();
    this.recover();
  }

  private recover(): void {
    this.standing = new Recovery(this.endpoint, this.settings);
    this.standing.beat();
  }

  private enter(view: View, changes: Change[], snapshot?: Buffer): void {
    this.standing = new Member(view, changes, snapshot, this.endpoint, this.settings, this.replica, {
      onSent: () => this.liveness.onSend(),
      onView: (installed) => this.report(installed, this.replica.digest),
    });
  }

  private report({ id, members }: View, state?: string): void {
    const names = members.map((member) => this.env.nodes[member]!);
    this.env.report({ type: "view", view: id, members: names, ...(state !== undefined && { state }) });
  }
}
