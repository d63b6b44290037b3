import type { Environment, Stack } from "../../../stacks/kit/environment.js";
import { QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import type { Group, View } from "../../../stacks/relacs/group-service.js";
import { Site } from "../../../stacks/relacs/site.js";
import { relacs } from "./relacs.js";

/** A layer that uses every upcall, and notes them. It multicasts from `onView` and `onStop`, and answers a flush late. */
export class Probe implements Stack {
  readonly site: Site;
  group: Group;
  readonly stays: { view: View; upcalls: string[] }[] = [];
  readonly siteUpcalls: string[] = [];
  contribution = (): Buffer => Buffer.from(`${this.env.self} left ${this.stays.at(-1).view.id}`);

  constructor(readonly env: Environment) {
    this.site = new Site(env, {
      onDirect: (from, payload) => this.siteUpcalls.push(`${payload} from ${from}`),
      onReachability: (peer, reachable) => this.siteUpcalls.push(`${peer} ${reachable ? "up" : "down"}`),
      onCongestion: (congested) => this.siteUpcalls.push(congested ? "congested" : "drained"),
    });
  }

  start(): void {
    const note = (upcall: string) => this.stays.at(-1).upcalls.push(upcall);
    this.site.start();
    this.group = this.site.join("probe", {
      onView: (view) => {
        this.stays.push({ view, upcalls: [] });
        this.group.multicast(Buffer.from(`hello(${view.id})`));
      },
      onMessage: (from, payload) => note(from === this.env.self ? `${payload}` : "other"),
      onStop: () => {
        note("stop");
        this.group.multicast(Buffer.from("bye"));
      },
      onFlush: (answer) => {
        note("flush");
        this.env.after(3, () => answer(this.contribution()));
      },
    });
  }

  onBroadcast(): void {
    this.group.multicast(Buffer.from("load"));
  }
}

/** `probes` has one for each process, in the order of their starts. */
export function probed(changes: Partial<Schedule>): { simulation: Simulation; probes: Probe[] } {
  const base = { seed: 1, nodes: 3, network: QUIET_NETWORK, broadcasts: [], faults: [], settleMs: 0 };
  const probes: Probe[] = [];
  const create = (env: Environment) => probes[probes.push(new Probe(env)) - 1];
  const params = { ...relacs.params, ...changes.params };
  return { simulation: new Simulation(create, { ...base, ...changes, params }), probes };
}
