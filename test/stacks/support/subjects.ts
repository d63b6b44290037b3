import { type ManifestFields, manifestSchema } from "../../../harness/campaign/manifest-schema.js";
import { boundUnder, manifestUnder } from "../../../harness/campaign/promises.js";
import { checkHistory } from "../../../harness/checks/check-history.js";
import type { PropertyName } from "../../../harness/checks/property-table.js";
import { rulebookOf } from "../../../harness/checks/rulebook.js";
import { loadProperty } from "../../../harness/checks/user-checks.js";
import { packageFile } from "../../../harness/package-files.js";
import { createFortika } from "../../../stacks/fortika/create-fortika.js";
import type { StackFactory } from "../../../stacks/kit/environment.js";
import type { ScheduleOptions } from "../../../stacks/kit/simulator/random-schedule.js";
import { type PlannedBroadcast, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { FixedSequencer } from "../../../stacks/sequencer/sequencer.js";
import { defaultParams, type Manifest, manifestOf } from "./manifest.js";

export interface SentFrame {
  t: number;
  from: number;
  to: number;
  type: string;
}

/** A bundled stack, with what its manifest says about it. */
export class Subject {
  readonly params: Record<string, unknown>;
  readonly claims: PropertyName[];
  private readonly checks = {};
  private readonly manifest: ManifestFields;
  private readonly ports: Manifest["ports"];

  constructor(
    readonly name: string,
    readonly create: StackFactory,
  ) {
    const manifest = manifestOf(name);
    this.manifest = manifestSchema.parse(manifest);
    this.params = defaultParams(manifest);
    this.claims = manifest.claims;
    this.ports = manifest.ports;
  }

  code(type: string, port = "peer"): number {
    const entry = Object.entries(this.ports[port]!.messageType.names).find(([, name]) => name === type);
    if (!entry) throw new Error(`${this.name} has no message type ${type}`);
    return Number(entry[0]);
  }

  /** Three nodes on a quiet network with default parameters, unless the changes say otherwise. */
  simulation(changes: Partial<Schedule>): Simulation {
    const base = { seed: 1, nodes: 3, network: QUIET_NETWORK, broadcasts: [], faults: [], settleMs: 2000 };
    const params = { ...this.params, ...changes.params };
    return new Simulation(this.create, { ...base, declarations: this.declarations(params), ...changes, params });
  }

  /** Plays a schedule under what the manifest declares, until no claim is owed anything. */
  play(schedule: Schedule, create = this.create): Simulation {
    const simulation = new Simulation(create, { ...schedule, declarations: this.declarations(schedule.params) });
    return simulation.run(() => this.violations(simulation).length === 0);
  }

  declarations(params: Record<string, unknown>) {
    const manifest = manifestUnder(this.manifest, params);
    const { reports, tolerates, takes } = manifest;
    return {
      reports,
      tolerates,
      multicast: takes?.includes("multicast"),
      deliversWithinMs: boundUnder(manifest, params),
    };
  }

  /** A list that fills with the frames, or a UDP port's datagrams, that are written from now on. */
  wiretap(simulation: Simulation, port = "peer"): SentFrame[] {
    const { transport, messageType } = this.ports[port]!;
    const frames: SentFrame[] = [];
    for (const node of simulation.nodes) {
      (transport === "udp" ? node.datagramInterceptors : node.interceptors).add((to, bytes, via = port) => {
        const type = messageType.names[bytes[messageType.offset]!]!;
        if (via === port) frames.push({ t: node.now(), from: node.self, to, type });
        return bytes;
      });
    }
    return frames;
  }

  violations(simulation: Simulation): string[] {
    const { claims, checks } = manifestUnder(this.manifest, simulation.params);
    const rulebook = rulebookOf(simulation.history[0].service, {}, simulation.history[0].reports);
    const { violations } = checkHistory(simulation.history, {
      properties: [...claims.filter((claim) => rulebook[claim]), ...checks.map((path) => this.check(path))],
    });
    return violations.map(({ property, message }) => `${property}: ${message}`);
  }

  private check(path: string) {
    this.checks[path] ??= loadProperty(packageFile("stacks", this.name, path));
    return this.checks[path];
  }

  /** Violated claims, and nodes that ended themselves. */
  problems(simulation: Simulation): string[] {
    return [...this.violations(simulation), ...simulation.failures.map(({ node, error }) => `${node}: ${error}`)];
  }
}

export const fortika = new Subject("fortika", createFortika);
export const sequencer = new Subject("sequencer", (env) => new FixedSequencer(env));

export const fortikaFaults: ScheduleOptions = {
  params: fortika.params,
  maxCrashes: (nodes) => Math.floor((nodes - 1) / 2),
  triggerCodes: ["abcast", "propose", "propose", "decide", "decide", "abandon"].map((type) => fortika.code(type)),
  corruption: true,
};

const OPENINGS = {
  "mostefaoui-raynal": ["abcast", "propose", "vote", "vote", "blank", "decide", "decide"],
  paxos: ["abcast", "read", "propose", "propose", "decide", "decide"],
};

/** The faults for one of fortika's algorithms, aimed at its own messages. */
export function fortikaFaultsFor(consensus = "chandra-toueg", detection = "heartbeat"): ScheduleOptions {
  const triggerCodes = OPENINGS[consensus]?.map((type) => fortika.code(type)) ?? fortikaFaults.triggerCodes;
  return { ...fortikaFaults, triggerCodes, params: { ...fortika.params, consensus, detection } };
}

export const sequencerFaults: ScheduleOptions = {
  params: sequencer.params,
  maxCrashes: () => 0,
  triggerCodes: ["abcast", "order"].map((type) => sequencer.code(type)),
  corruption: false,
};

/** Broadcasts at even intervals, the senders taking turns. */
export function steadyLoad(load: {
  count: number;
  everyMs: number;
  senders: number[];
  from?: number;
  size?: number;
}): PlannedBroadcast[] {
  const { count, everyMs, senders, from = 10, size = 100 } = load;
  return Array.from({ length: count }, (_, index) => ({
    at: from + index * everyMs,
    node: senders[index % senders.length]!,
    size,
  }));
}

export function deliveryCounts(simulation: Simulation): number[] {
  return simulation.nodes.map((node) => node.deliveries);
}

export function deliveredBy({ history }: Simulation, node: string): string[] {
  return history.flatMap((event) => (event.type === "deliver" && event.node === node ? [event.id] : []));
}
