import type { Completion } from "../../../harness/adapters/node-protocol.js";
import type { NodeIndex, Report } from "../environment.js";
import { declares } from "./history.js";
import type { Call, Calls } from "./schedule.js";
import type { World } from "./simulated-node.js";

const RETRY_MS = 50;

/** Makes a schedule's calls as the harness's clients would, but any number at a time. */
export class SimulatedClients {
  private readonly underWay = new Map<string, (completion: Completion) => void>();
  private readonly ordinals: number[];
  /** The nodes that are not through with the present round of final calls. */
  private round = new Set<NodeIndex>();

  constructor(
    private readonly world: World,
    private readonly calls: Calls,
  ) {
    this.ordinals = world.nodes.map(() => 0);
    for (const { at, node, ...call } of calls.load) world.network.clock.at(at, () => this.invoke(node, call));
    for (const { observers, self } of world.nodes) observers.add((line) => this.onReport(self, line));
  }

  get isOwed(): boolean {
    return this.underWay.size > 0 || [...this.round].some((node) => this.world.nodes[node]!.alive);
  }

  /** Begins the final calls, or begins them anew. */
  close(): void {
    const { history, network, nodes } = this.world;
    const round = new Set(this.calls.finalAt ?? nodes.keys());
    this.round = round;
    history.push({ t: network.clock.now, type: "closing" });
    const perform = (node: NodeIndex, step: number): void => {
      const call = this.calls.final[step];
      if (!call) round.delete(node);
      else if (round === this.round)
        this.invoke(node, call, (isOk) => {
          // A faulty node is owed nothing and might try for ever. A call that the end cut in half looks like disagreement.
          if (!isOk && this.isBlamed(node)) round.delete(node);
          else network.clock.after(isOk ? 0 : RETRY_MS, () => perform(node, isOk ? step + 1 : step));
        });
    };
    for (const node of round) perform(node, 0);
  }

  private isBlamed(node: NodeIndex): boolean {
    const { history, nodes } = this.world;
    const { name } = nodes[node]!;
    return history.some((event) => event.type === "fault" && event.node === name && event.leaves === "faulty");
  }

  private onReport(node: NodeIndex, line: Report): void {
    if (line.type !== "complete") return;
    const end = this.underWay.get(line.id);
    if (end) end(line);
    else if (declares(this.world.history, "executions")) this.world.nodes[node]!.record({ ...line, type: "late" });
  }

  private invoke(index: NodeIndex, call: Call, then?: (isOk: boolean) => void): void {
    const node = this.world.nodes[index]!;
    if (!node.alive) return;
    const request = { id: `${node.name}-${++this.ordinals[index]!}`, ...call };
    const { id } = request;
    const end = (completion: Completion & { timedOut?: true }): void => {
      if (!this.underWay.delete(id)) return;
      node.record({ ...completion, type: "complete", id });
      then?.(completion.outcome === "ok");
    };
    this.underWay.set(id, end);
    const { timeoutMs } = this.calls;
    this.world.network.clock.after(timeoutMs, () =>
      end({ outcome: "unknown", reason: `no answer within ${timeoutMs} ms`, timedOut: true }),
    );
    node.record({ type: "invoke", ...request });
    node.feed((stack) => stack.onInvoke?.(request));
  }
}
