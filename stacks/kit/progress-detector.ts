import type { Environment, NodeIndex } from "./environment.js";
import { majorityOf, peersOf } from "./group.js";
import type { FailureDetector } from "./heartbeat-detector.js";

/** Time is counted in this node's own ticks, so that a node that was frozen or starved blames nobody for it. */
const PATIENCE_TICKS = 10;
/** Long enough that a group with a stuck member spends most of its time working round it. */
const BLAME_TICKS = 10 * PATIENCE_TICKS;

/** What the protocol knows about its own progress. */
export interface ProgressProbe {
  /** A name for each thing that this node is waiting for, which stays the same until that thing has come. */
  debts(): string[];
  /** The nodes whose turn it is to act. */
  awaited(): NodeIndex[];
  onSuspicionChange(): void;
}

interface Wait {
  ticks: number;
  /** Doubles with each blame, so that a group that is merely slow is left alone in the end. */
  patience: number;
}

/**
 * Adds to a heartbeat detector the suspicion of a peer that is heard but gets nothing done. Each debt is timed by
 * itself, so a peer that serves some senders and skips another is found too.
 *
 * Blame is a guess. It runs out, and it counts only as far as a majority stays trusted, the latest first.
 */
export class ProgressDetector implements FailureDetector {
  private waits = new Map<string, Wait>();
  /** The tick of each peer's latest blame, with the latest last. */
  private readonly blamedAt = new Map<NodeIndex, number>();
  private ticks = 0;
  private readonly peers: NodeIndex[];

  constructor(
    private readonly env: Environment,
    private readonly progressMs: number,
    private readonly heartbeats: FailureDetector,
    private readonly probe: ProgressProbe,
  ) {
    this.peers = peersOf(env);
  }

  start(): void {
    this.env.after(this.progressMs / PATIENCE_TICKS, () => this.onTick());
  }

  suspects(node: NodeIndex): boolean {
    return this.heartbeats.suspects(node) || (this.isBlamed(node) && this.culprits().includes(node));
  }

  private isBlamed(node: NodeIndex): boolean {
    return this.blamedAt.has(node) && this.ticks < this.blamedAt.get(node)! + BLAME_TICKS;
  }

  /** How many more nodes the group can do without. */
  private get spare(): number {
    return this.peers.filter((peer) => !this.heartbeats.suspects(peer)).length + 1 - majorityOf(this.env);
  }

  private culprits(): NodeIndex[] {
    const heard = [...this.blamedAt.keys()].filter((peer) => this.isBlamed(peer) && !this.heartbeats.suspects(peer));
    return heard.reverse().slice(0, Math.max(0, this.spare));
  }

  private onTick(): void {
    this.ticks++;
    if ([...this.blamedAt.values()].includes(this.ticks - BLAME_TICKS)) this.announce();
    // With nobody to spare no blame could count, and the heartbeats explain the wait.
    const debts = this.spare > 0 ? this.probe.debts() : [];
    this.waits = new Map(debts.map((debt) => [debt, this.waits.get(debt) ?? { ticks: 0, patience: PATIENCE_TICKS }]));
    let overdue: string | undefined;
    for (const [debt, wait] of this.waits) if (++wait.ticks > wait.patience) overdue = debt;
    if (overdue !== undefined) this.blameFor(overdue);
    this.start();
  }

  private blameFor(debt: string): void {
    for (const wait of this.waits.values()) {
      wait.ticks = 0;
      wait.patience *= 2;
    }
    // Candidates take turns, so that the right one is reached in the end.
    const [culprit] = this.probe
      .awaited()
      .filter((node) => node !== this.env.self && !this.suspects(node))
      .sort((one, other) => (this.blamedAt.get(one) ?? 0) - (this.blamedAt.get(other) ?? 0));
    if (culprit === undefined) return;
    this.blamedAt.delete(culprit);
    this.blamedAt.set(culprit, this.ticks);
    this.env.log(`blames ${this.env.nodes[culprit]} for the wait for ${debt}`);
    this.announce();
  }

  private announce(): void {
    this.env.defer(() => this.probe.onSuspicionChange());
  }
}
