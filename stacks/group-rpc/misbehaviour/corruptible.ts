import type { Request } from "../../../harness/adapters/node-protocol.js";
import type { Environment, Stack } from "../../kit/environment.js";
import { forwardingTo } from "../../kit/forwarding.js";
import { GroupRpc } from "../group-rpc.js";
import { honest } from "../links/outlets.js";
import type { SignatureScheme } from "../signatures.js";
import { WAYS, type Way } from "./ways.js";

/** The protocol inside a shell that can be told to misbehave. Until it is, the shell changes nothing. */
export class Corruptible implements Stack {
  private readonly rpc: GroupRpc;
  private way: Way = {};
  private confess = (): void => {};
  /** Hasty waits that are too short for a timer, added up. */
  private owedMs = 0;

  constructor(
    private readonly env: Environment,
    scheme: SignatureScheme,
  ) {
    const inner: Environment = {
      ...forwardingTo(env),
      clock: () => env.clock!(),
      after: (delayMs, handler) => this.after(delayMs, handler),
    };
    this.rpc = new GroupRpc(inner, scheme, {
      message: (to, message, pass) => (this.way.message ?? honest.message)(to, message, pass),
      envelope: (envelope, pass) => (this.way.envelope ?? honest.envelope)(envelope, pass),
    });
  }

  start(): void {
    this.rpc.start();
  }

  onBroadcast(): void {
    this.rpc.onBroadcast();
  }

  onInvoke(request: Request): void {
    this.rpc.onInvoke(request);
  }

  onMisbehave(as: string | null): void {
    const { env } = this;
    this.way = {};
    if (as === null) return;
    if (!Object.hasOwn(WAYS, as)) {
      env.log(`cannot act as ${as}; the ways are ${Object.keys(WAYS).join(", ")}`);
      return;
    }
    let hasConfessed = false;
    this.confess = () => {
      if (!hasConfessed) env.report({ type: "misbehave", as });
      hasConfessed = true;
    };
    const others = env.servers.filter((server) => server !== env.self);
    this.way = WAYS[as]!({ env, signatures: this.rpc.signatures, others, confess: this.confess });
  }

  private after(delayMs: number, handler: () => void): void {
    const { haste } = this.way;
    if (!haste) {
      this.env.after(delayMs, handler);
      return;
    }
    this.confess();
    this.owedMs += delayMs / haste;
    const waitMs = Math.floor(this.owedMs);
    this.owedMs -= waitMs;
    if (waitMs > 0) this.env.after(waitMs, handler);
    else this.env.defer(handler);
  }
}
