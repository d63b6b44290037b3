import type { AdapterSetup } from "../adapters/adapter-table.js";
import type { InitLine } from "../adapters/node-protocol.js";
import type { Link, TrialEvent } from "../history/events.js";
import type { Call, ClientLimits, OperationShare } from "../workloads/operations/operation-load.js";
import type { RoundTripShare } from "../workloads/round-trip.js";
import type { LoadShare } from "../workloads/schedule.js";
import type { FlipOrder } from "./memory/flipper.js";
import type { InjectorSetup } from "./memory/injector.js";
import type { ClockEvidence, Skew } from "./node-clock.js";
import type { LinkRule, Tally } from "./tap/link-rule.js";
import type { NodeTrigger } from "./triggers.js";

/** Takes an agent's events, stamped with the host's monotonic clock. */
export type Emit = (event: TrialEvent) => void;

/** How to start a node's process. */
export interface Launch {
  command: string[];
  cwd: string | undefined;
  env: Record<string, string>;
  /** The user and group id to run as. Default: the agent's. */
  user?: number;
  /** Set if a flip may have to stop the process. */
  injector?: InjectorSetup;
  /** Where a Node process opens its inspector when it is signalled. Set only for `variable` flips. */
  inspectorPort?: number;
  init: Omit<InitLine, "type" | "incarnation">;
  adapter: AdapterSetup;
  /** What the network adds to each of the node's messages, in milliseconds by receiver. */
  delays?: Record<string, number>;
}

/** What a cut kept from crossing: packets in Docker, and reads, datagrams and dials in a local tap. */
export interface Blocked {
  packets: number;
  bytes: number;
}

/** Cuts links. Each agent gets all the links of a fault, and picks those that it is in a place to cut. */
export interface Firewall {
  cut(fault: number, links: Link[]): Promise<void>;
  heal(fault: number): Promise<Blocked>;
}

/**
 * All that a trial can do to one node. Locally these are direct calls, and in Docker they cross the container's
 * stdin and stdout, so arguments and results are plain JSON. `fault` labels the evidence that a call emits.
 */
export interface AgentApi extends Firewall {
  start(): Promise<void>;
  /** Resolves after the last broadcast. `startAt` is on the host's monotonic clock. */
  runLoad(share: LoadShare, startAt: number): Promise<void>;
  runRoundTrips(share: RoundTripShare, startAt: number): Promise<void>;
  /** Resolves after the last operation has ended. */
  runOperations(share: OperationShare, startAt: number): Promise<void>;
  /** Makes one operation that is not measured, and resolves to whether the node answered it. */
  perform(call: Call, limits: ClientLimits): Promise<boolean>;
  /** Counts CPU time, traffic and counters from now on. Only the `first` call may take its time. */
  resetUsage(first: boolean): Promise<void>;
  /** Emits the node's `usage` event. */
  reportUsage(): Promise<void>;
  /** Resolves to whether the node exited within `patienceMs`, which a pause that is to end puts off. */
  kill(fault: number, signal: NodeJS.Signals, patienceMs: number): Promise<boolean>;
  restart(wipe: boolean): Promise<void>;
  /** Tells the node to join or to leave, and resolves to whether evidence of that is to be expected. */
  order(fault: number, type: "join" | "leave", group?: string): Promise<boolean>;
  /** Reports an order that has had no effect as a miss. */
  dropOrder(fault: number): Promise<void>;
  /** Tells the node to act in a faulty way, and resolves to whether it was alive to be told. Its answer is the evidence. */
  misbehave(fault: number, as: string): Promise<boolean>;
  /** Tells it to stop that, and reports a miss if it never acted so. */
  behave(fault: number): Promise<void>;
  skewClock(fault: number, skew: Skew): Promise<ClockEvidence>;
  mendClock(fault: number): Promise<void>;
  pause(fault: number, forGood: boolean): Promise<void>;
  resume(fault: number): Promise<void>;
  addRule(rule: LinkRule): Promise<void>;
  removeRule(fault: number): Promise<Tally>;
  /** Makes the tap keep the node's latest messages, for a rule that is to corrupt all copies of one. */
  rememberSent(): Promise<void>;
  /** Resolves to whether it fired. After a send, the tap holds the node's output until `releaseOutput`. */
  awaitTrigger(fault: number, trigger: NodeTrigger): Promise<boolean>;
  /** Resolves to how far the trigger had counted. */
  disarmTrigger(fault: number): Promise<number>;
  releaseOutput(fault: number): Promise<void>;
  startFlips(order: FlipOrder): Promise<void>;
  stopFlips(fault: number): Promise<void>;
  /** Resolves once all that the node has printed so far has been emitted. */
  flush(): Promise<void>;
  /** Ends the node and all faults, emits nothing more, and resolves to the node's log. */
  stop(): Promise<string>;
}
