import type { Port } from "../../campaign/manifest-schema.js";
import { Random } from "../../campaign/random.js";
import type { Link } from "../../history/events.js";
import type { Blocked, Emit, Firewall } from "../agent-api.js";
import { now } from "../clock.js";
import { messageTypeOf } from "./framing.js";
import { act, type LinkRule, type Transit } from "./link-rule.js";

interface ActiveRule extends LinkRule {
  random: Random;
  affected: number;
}

interface Cut extends Blocked {
  to: string[];
}

/** One direction of a relay: the sender's rules, if this tap is in charge of them, and the receiver's name. */
export interface Direction {
  rules: Outbound | undefined;
  to: string;
}

/**
 * The state of the links that lead away from one node, whoever dialled. It is computed from all faults now active,
 * so that ending one leaves the others.
 */
export class Outbound implements Firewall {
  readonly #node: string;
  readonly #emit: Emit;
  #rules: ActiveRule[] = [];
  readonly #cuts = new Map<number, Cut>();
  readonly #watchers = new Set<() => void>();

  constructor(node: string, emit: Emit) {
    this.#node = node;
    this.#emit = emit;
  }

  /** Calls `watcher` whenever a fault ends. Returns a function that stops this. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  addRule(rule: LinkRule): void {
    this.#rules.push({ ...rule, random: new Random("rule", rule.seed, this.#node), affected: 0 });
  }

  removeRule(fault: number): number {
    const affected = this.#rules.find((rule) => rule.fault === fault)?.affected ?? 0;
    this.#rules = this.#rules.filter((rule) => rule.fault !== fault);
    this.#notify();
    return affected;
  }

  async cut(fault: number, links: Link[]): Promise<void> {
    const to = links.filter(([from]) => from === this.#node).map(([, receiver]) => receiver);
    this.#cuts.set(fault, { to, packets: 0, bytes: 0 });
  }

  async heal(fault: number): Promise<Blocked> {
    const { packets = 0, bytes = 0 } = this.#cuts.get(fault) ?? {};
    this.#cuts.delete(fault);
    this.#notify();
    return { packets, bytes };
  }

  isCut(to: string): boolean {
    for (const cut of this.#cuts.values()) if (cut.to.includes(to)) return true;
    return false;
  }

  /** Credits each fault that now cuts the link with keeping something from crossing. */
  countBlocked(to: string, bytes: number): void {
    for (const cut of this.#cuts.values()) {
      if (!cut.to.includes(to)) continue;
      cut.packets++;
      cut.bytes += bytes;
    }
  }

  /** While this is false, bytes for `to` may pass without being put together into messages. */
  hasRulesFor(to: string): boolean {
    return this.#rules.some((rule) => isLive(rule, to));
  }

  /** Decides the fate of one whole message. */
  route(message: Buffer, to: string, port: Port): Transit {
    const transit: Transit = { bytes: message, delayMs: 0 };
    const rules = this.#rules.filter((rule) => isLive(rule, to));
    const type = rules.length > 0 ? messageTypeOf(message, port.framing, port.messageType) : undefined;
    for (const rule of rules) {
      if (rule.message !== undefined && rule.message !== type) continue;
      const evidence = act(rule.action, transit, rule.random);
      if (!evidence || ++rule.affected > 1) continue;
      this.#emit({
        t: now(),
        type: "fault",
        fault: rule.fault,
        phase: "effect",
        node: this.#node,
        leaves: rule.action.kind === "corrupt" ? "damaged" : undefined,
        evidence: { to, ...(type === undefined ? {} : { message: type }), ...evidence },
      });
    }
    return transit;
  }

  #notify(): void {
    for (const watcher of [...this.#watchers]) watcher();
  }
}

function isLive(rule: ActiveRule, to: string): boolean {
  return rule.affected < (rule.limit ?? Infinity) && (rule.to?.includes(to) ?? true);
}
