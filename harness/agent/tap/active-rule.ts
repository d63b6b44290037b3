import { Random } from "../../campaign/random.js";
import type { Evidence } from "../../history/events.js";
import type { Emit } from "../agent-api.js";
import { now } from "../clock.js";
import { type BitPlace, chooseBit, flipBit } from "./bit-flip.js";
import { AwaitedCopies, type SentLately } from "./copies.js";
import type { Action, LinkRule, Tally } from "./link-rule.js";
import { passesFilter, type Sent, type Transit } from "./transit.js";

/** Each corruption is of interest, up to a point. Of other actions the first is evidence enough. */
const MAX_CORRUPTION_EVENTS = 64;

interface LinkState {
  seen: number;
  affected: number;
  /** A stream per link, so that the choices on one do not depend on the traffic on another. */
  random: Random;
  /** When a bandwidth cap will have let through all that it has been given. */
  clearAt: number;
  /** Messages that wait to be overtaken. */
  yielding: number;
}

const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;

/** A rule in a node's tap: it picks messages, acts on them, and reports what it did. */
export class ActiveRule {
  readonly order: LinkRule;
  ended = false;
  readonly #node: string;
  readonly #emit: Emit;
  readonly #bits: Random;
  readonly #links = new Map<string, LinkState>();
  readonly #copies = new AwaitedCopies();
  /** What counts against the limit: no copies, but also messages that still wait to be overtaken. */
  #taken = 0;
  #affected = 0;
  #lastDelayEndsAt = 0;

  constructor(order: LinkRule, node: string, emit: Emit) {
    this.order = order;
    this.#node = node;
    this.#emit = emit;
    this.#bits = new Random("rule", order.seed, node);
  }

  isLiveFor(to: string): boolean {
    return this.#isReceiver(to) && (!this.#isSpent() || !this.#copies.isEmpty);
  }

  apply(sent: Sent, transit: Transit, lately: SentLately | undefined): void {
    if (!passesFilter(this.order, sent)) return;
    const link = this.#linkTo(sent.to);
    link.seen++;
    const copy = this.#copies.claim(sent);
    if (copy) this.#report(sent, { ...flipBit(transit, copy.place), copy: true, differing: copy.differing });
    else if (this.#picks(link) && this.#act(sent, transit, link, lately)) this.#taken++;
  }

  /** Another rule has lost the message. It still counts, so that an ordinal means the same to all rules. */
  skip(sent: Sent): void {
    if (passesFilter(this.order, sent)) this.#linkTo(sent.to).seen++;
  }

  end(): Tally {
    this.ended = true;
    const time = now();
    const lastOrdinal = this.order.nth?.last ?? Infinity;
    const receivers = (test: (link: LinkState) => boolean): string[] =>
      [...this.#links].filter(([, link]) => test(link)).map(([to]) => to);
    return {
      messages: this.#affected,
      receivers: receivers(({ affected }) => affected > 0),
      pursued: receivers(({ affected, seen }) => affected > 0 && seen < lastOrdinal && !this.#isSpent()),
      backlogged: receivers(({ clearAt, yielding }) => clearAt > time || yielding > 0),
      lingersMs: Math.max(0, this.#lastDelayEndsAt - time),
    };
  }

  readonly #isReceiver = (node: string): boolean => this.order.to?.includes(node) ?? true;

  #isSpent(): boolean {
    return this.#taken >= (this.order.limit ?? Infinity);
  }

  #linkTo(to: string): LinkState {
    if (!this.#links.has(to)) {
      const random = new Random("link", this.order.seed, this.#node, to);
      this.#links.set(to, { seen: 0, affected: 0, random, clearAt: 0, yielding: 0 });
    }
    return this.#links.get(to)!;
  }

  #picks({ seen, random }: LinkState): boolean {
    const { nth, probability } = this.order;
    if (this.#isSpent() || (nth && (seen < nth.first || seen > nth.last))) return false;
    return probability === undefined || random.fraction() < probability;
  }

  /** False if the action cannot apply to this message. */
  #act(sent: Sent, transit: Transit, link: LinkState, lately: SentLately | undefined): boolean {
    const { action } = this.order;
    const { length } = sent.bytes;
    switch (action.kind) {
      case "corrupt": {
        const place = this.#placeFlip(action, sent, lately);
        if (place) this.#report(sent, flipBit(transit, place));
        return place !== undefined;
      }
      case "delay": {
        const delayMs = rounded(action.ms + (action.jitterMs ?? 0) * (2 * link.random.fraction() - 1));
        transit.delayMs += delayMs;
        this.#lastDelayEndsAt = Math.max(this.#lastDelayEndsAt, transit.since + transit.delayMs);
        this.#report(sent, { delayMs });
        return true;
      }
      case "pace":
        link.clearAt = Math.max(link.clearAt, transit.since) + (1000 * length * transit.times) / action.bytesPerSecond;
        transit.caps.push({ rule: this, clearAt: link.clearAt });
        this.#report(sent, { length, delayMs: rounded(link.clearAt - transit.since) });
        return true;
      case "reorder": {
        const settle = (overtaken: boolean): void => {
          link.yielding--;
          if (!overtaken) this.#taken--;
          else if (!this.ended) this.#report(sent, { length, heldMs: rounded(now() - transit.since) });
        };
        link.yielding++;
        transit.yields.push({ rule: this, withinMs: action.withinMs, settle });
        return true;
      }
      case "duplicate":
        transit.times++;
        break;
      case "drop":
        transit.times = 0;
        break;
      case "reset":
        transit.times = 0;
        transit.resets = true;
        break;
    }
    this.#report(sent, { length });
    return true;
  }

  #placeFlip(
    { bytes, allCopies }: Extract<Action, { kind: "corrupt" }>,
    sent: Sent,
    lately: SentLately | undefined,
  ): BitPlace | undefined {
    if (allCopies && lately?.hasLetCopyPass(sent, this.#isReceiver)) return undefined;
    const place = chooseBit(bytes, sent, this.#bits);
    if (place && allCopies) this.#copies.expect(sent, place);
    return place;
  }

  #report({ to, type }: Sent, evidence: Evidence): void {
    const { fault, action } = this.order;
    const corrupts = action.kind === "corrupt";
    this.#linkTo(to).affected++;
    if (++this.#affected > (corrupts ? MAX_CORRUPTION_EVENTS : 1)) return;
    this.#emit({
      t: now(),
      type: "fault",
      fault,
      phase: "effect",
      node: this.#node,
      leaves: corrupts ? "damaged" : undefined,
      evidence: { to, ...(type === undefined ? {} : { message: type }), ...evidence },
    });
  }
}
