import type { NodeIndex, StackFactory } from "../environment.js";
import type { Header, SimulatedEvent } from "./history.js";
import { inject } from "./inject.js";
import { Network } from "./network.js";
import { Random } from "./random.js";
import type { Schedule } from "./schedule.js";
import { SimulatedClients } from "./simulated-clients.js";
import { SimulatedNode, type World } from "./simulated-node.js";
import { VirtualClock } from "./virtual-clock.js";

/** A run ends early once nothing has been owed, and nothing has happened, for this long. */
const QUIET_MS = 200;

/** A group of nodes in virtual time. The same stack and schedule always give the same history. */
export class Simulation implements World {
  readonly names: string[];
  readonly firstMembers: NodeIndex[];
  readonly servers: NodeIndex[];
  readonly groups: Map<string, NodeIndex[]> | undefined;
  readonly params: Record<string, unknown>;
  readonly network: Network;
  readonly syncMs: number[] | undefined;
  readonly nodes: SimulatedNode[];
  readonly history: SimulatedEvent[];
  readonly log: string[] = [];
  private readonly clock = new VirtualClock();
  private readonly ended: SimulatedNode[] = [];
  private readonly clients: SimulatedClients | undefined;

  constructor(
    private readonly createStack: StackFactory,
    private readonly schedule: Schedule,
  ) {
    this.names = Array.from({ length: schedule.nodes }, (_, index) => `n${index + 1}`);
    this.params = schedule.params;
    this.syncMs = schedule.syncMs;
    this.network = new Network(this.clock, new Random(schedule.seed), schedule.network, schedule.topology);
    this.servers = schedule.servers ?? [...this.names.keys()];
    this.firstMembers = schedule.members ?? this.servers;
    this.groups = schedule.groups && new Map(Object.entries(schedule.groups));
    this.history = [this.header()];
    this.nodes = this.names.map((_, index) => new SimulatedNode(this, index));

    for (const node of this.nodes) this.clock.at(0, () => node.boot(createStack));
    for (const [number, fault] of schedule.faults.entries()) this.clock.at(fault.at, () => inject(fault, this, number));
    for (const { at, node, size, commutes, to, group } of schedule.broadcasts)
      this.clock.at(at, () => this.nodes[node]!.broadcast(size, commutes, to, group));
    this.clients = schedule.calls && new SimulatedClients(this, schedule.calls);
  }

  /** Nodes that ended themselves. The history shows them as crashes, which excuses them, so check this too. */
  get failures(): { node: string; error: unknown }[] {
    const failed = [...this.ended, ...this.nodes].filter((node) => node.failure);
    return failed.map((node) => ({ node: node.name, error: node.failure }));
  }

  restart(index: NodeIndex): void {
    const predecessor = this.nodes[index]!;
    this.ended.push(predecessor);
    this.nodes[index] = new SimulatedNode(this, index, predecessor);
    this.nodes[index].boot(this.createStack);
  }

  runUntil(time: number): this {
    this.clock.runUntil(time);
    return this;
  }

  /**
   * Runs through the load and the faults, then until the group has settled or `settleMs` is over. By default it has
   * settled when all live nodes have delivered equally many messages, their own among them.
   */
  run(isSettled = (): boolean => this.nothingOwed()): this {
    const { broadcasts, calls, faults, settleMs } = this.schedule;
    const load = [...broadcasts, ...(calls?.load ?? [])];
    const faultEnds = faults.map((fault) => fault.at + (("forMs" in fault && fault.forMs) || 0));
    const end = [...load.map(({ at }) => at), ...faultEnds].reduce((one, other) => Math.max(one, other), 0);
    this.runUntil(end);
    this.clients?.close();
    while (this.clock.now < end + settleMs) {
      const events = this.history.length;
      this.runUntil(Math.min(this.clock.now + QUIET_MS, end + settleMs));
      const latest = this.history.slice(events);
      if (latest.some(({ type }) => type === "crash" || type === "restart" || type === "fault")) this.clients?.close();
      // A stack may commit by the clock for ever.
      const isQuiet = latest.every(({ type }) => type === "checkpoint" || type === "commit");
      if (isQuiet && !this.clients?.isOwed && isSettled()) break;
    }
    return this;
  }

  private header(): Header {
    const { servers, members = servers, calls, declarations } = this.schedule;
    const named = (nodes: NodeIndex[]): string[] => nodes.map((node) => this.names[node]!);
    const groups = this.groups && Object.fromEntries([...this.groups].map(([name, set]) => [name, named(set)]));
    return {
      type: "header",
      version: 1,
      nodes: this.names,
      ...(members && { members: named(members) }),
      ...(servers && { servers: named(servers) }),
      ...(groups && { groups }),
      ...(calls && { service: calls.service }),
      ...declarations,
    };
  }

  private nothingOwed(): boolean {
    const most = Math.max(...this.nodes.map((node) => node.deliveries));
    return this.nodes.every((node) => !node.alive || (node.deliveries === most && node.owed.size === 0));
  }
}

export function simulate(createStack: StackFactory, schedule: Schedule): Simulation {
  return new Simulation(createStack, schedule).run();
}
