import { now, setAlarm } from "../clock.js";
import { messageTypeOf } from "./framing.js";
import type { Outbound } from "./outbound.js";
import type { NamedPort, Sent, Transit } from "./transit.js";

/** Where a message goes once the rules have had their say. */
export interface Exit {
  /** False if nothing would come of the message, which then gives no rule evidence. */
  admits(message: Buffer): boolean;
  send(transit: Transit): void;
}

/** The way of one connection's messages, or one port's datagrams, through their sender's gate and rules. */
export class MessagePath {
  readonly #rules: Outbound;
  readonly #to: string;
  readonly #port: NamedPort;
  /** A connection belongs to one process of the node, whereas datagrams come from whichever is running. */
  readonly #fixedLife: number | undefined;
  #yielding: { transit: Transit; exit: Exit; cancelAlarm(): void } | undefined;

  constructor(rules: Outbound, to: string, port: NamedPort) {
    this.#rules = rules;
    this.#to = to;
    this.#port = port;
    this.#fixedLife = port.framing.type === "datagram" ? undefined : rules.gate.life;
  }

  /** While this holds, bytes may bypass the path without being put together into messages. */
  get isIdle(): boolean {
    return !this.#yielding && this.#rules.gate.isOpenTo(this.#life) && !this.#rules.wantsMessagesFor(this.#to);
  }

  message(bytes: Buffer, exit: Exit): void {
    const port = this.#port;
    const sent: Sent = { bytes, to: this.#to, port, type: messageTypeOf(bytes, port.framing, port.messageType) };
    const forward = (): void => {
      if (exit.admits(bytes)) this.#dispatch(this.#rules.route(sent), exit);
    };
    this.#rules.gate.pass({ path: this, life: this.#life, length: bytes.length, sent, forward });
  }

  /** Calls `send` when it is the turn of bytes that no rule may touch or, with no bytes, of the stream's end. */
  inTurn(bytes: Buffer | undefined, send: () => void): void {
    const forward = (): void => {
      this.#stopYielding();
      send();
    };
    this.#rules.gate.pass({ path: this, life: bytes && this.#life, length: bytes?.length ?? 0, forward });
  }

  onFaultEnded(): void {
    if (this.#yielding?.transit.yields.every(({ rule }) => rule.ended)) this.#stopYielding();
  }

  close(): void {
    this.#yielding?.cancelAlarm();
    this.#yielding = undefined;
  }

  get #life(): number {
    return this.#fixedLife ?? this.#rules.gate.life;
  }

  #dispatch(transit: Transit, exit: Exit): void {
    if (transit.resets) this.#stopYielding();
    else if (transit.times === 0) return;
    if (!this.#yielding && transit.yields.length > 0) {
      const patienceMs = Math.max(...transit.yields.map(({ withinMs }) => withinMs));
      this.#yielding = { transit, exit, cancelAlarm: setAlarm(now() + patienceMs, () => this.#stopYielding()) };
      return;
    }
    for (const { settle } of transit.yields) settle(false);
    exit.send(transit);
    this.#stopYielding(transit);
  }

  #stopYielding(overtaker?: Transit): void {
    if (!this.#yielding) return;
    const { transit, exit } = this.#yielding;
    this.close();
    for (const { settle } of transit.yields) settle(overtaker !== undefined);
    if (!overtaker) {
      exit.send(transit);
      return;
    }
    // Datagrams leave each at its own time, so this one must not be due before its overtaker.
    const { since, delayMs, caps } = overtaker;
    exit.send({ ...transit, since, delayMs: Math.max(delayMs, transit.delayMs), caps: [...caps, ...transit.caps] });
  }
}
