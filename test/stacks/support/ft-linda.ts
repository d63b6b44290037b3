import { Random } from "../../../harness/campaign/random.js";
import { checkHistory } from "../../../harness/checks/check-history.js";
import { counterFrom } from "../../../harness/workloads/operations/operation-load.js";
import { tupleSpace, tupleSpaceSchema } from "../../../harness/workloads/operations/tuple-space.js";
import { FtLinda } from "../../../stacks/ft-linda/ft-linda.js";
import { type Calls, type Fault, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { consulSchedule } from "./consul.js";
import { Subject } from "./subjects.js";

const MOST_FINAL_ROUNDS = 12;
const AWAITED = ["availability", "failure-notification"];
const PROGRAMS_SURVIVE = ["task-completion", "counter-survival"];

class LindaSubject extends Subject {
  /** As in a trial, the final reads are made again while the workers have tasks left. */
  override play(schedule: Schedule, create = this.create): Simulation {
    const simulation = new Simulation(create, { ...schedule, declarations: this.declarations(schedule.params) });
    const properties = schedule.params.form === "ft-linda" ? [...AWAITED, ...PROGRAMS_SURVIVE] : AWAITED;
    for (let round = 0; round < MOST_FINAL_ROUNDS; round++) {
      if (checkHistory(simulation.run(() => true).history, { properties }).verdict !== "invalid") break;
    }
    return simulation;
  }

  /** A search that runs out of its budget finds no violation, and proves nothing either. */
  override problems(simulation: Simulation): string[] {
    const isClaimed = simulation.params.form === "ft-linda";
    const reason = isClaimed ? checkHistory(simulation.history, { properties: ["linearizability"] }).reason : undefined;
    return [...super.problems(simulation), ...(reason?.includes("undecided") ? [reason] : [])];
  }
}

export const linda = new LindaSubject("ft-linda", (env) => new FtLinda(env));

/** The harness's own workload with these fields, at these times and nodes. */
export function callsOf(fields: object, turns: { at: number; node: number }[], seed = 1): Calls {
  const spec = tupleSpaceSchema.parse({ type: "tuple-space", ...fields });
  const fresh = counterFrom(0);
  const next = tupleSpace.work!.calls(spec, new Random("calls", seed), fresh);
  return {
    service: "tuple-space",
    load: turns.toSorted((a, b) => a.at - b.at).map(({ at, node }) => ({ at, node, ...next(`n${node + 1}`) })),
    final: tupleSpace.work!.finalSteps(spec, fresh, "n1").flatMap((step) => step.map((call) => call())),
    timeoutMs: 1500,
  };
}

/** Calls at even intervals, the nodes taking turns. */
export function steadyCalls(fields: object, count: number, everyMs: number, nodes = [0, 1, 2]): Calls {
  const turns = Array.from({ length: count }, (_, at) => ({ at: 10 + at * everyMs, node: nodes[at % nodes.length]! }));
  return callsOf(fields, turns);
}

export function scheduleOf(changes: Partial<Schedule>): Schedule {
  const params = { ...linda.params, heartbeatMs: 20, ...changes.params };
  return {
    seed: 1,
    nodes: 3,
    network: QUIET_NETWORK,
    broadcasts: [],
    faults: [],
    settleMs: 20_000,
    ...changes,
    params,
  };
}

/** A host reports no views, but its state after each. */
function onState(fault: Fault): Fault {
  return fault.when && "reports" in fault.when ? { ...fault, when: { ...fault.when, reports: "record" } } : fault;
}

/** Consul's faults, but that a host which would be evicted is killed, as it would then stop anyway. */
export function lindaSchedule(seed: number, form: string): Schedule {
  const { nodes, network, broadcasts, faults, params } = consulSchedule(seed, "total");
  const { heartbeatMs, suspectMs, windowBytes } = params;
  const failStop = (fault: Fault): Fault =>
    fault.type === "pause" && fault.forMs >= suspectMs ? { ...fault, type: "crash" } : fault;
  return scheduleOf({
    seed,
    nodes,
    network,
    params: { form, heartbeatMs, windowBytes, workers: 1 + (seed % 3) },
    faults: faults.map(failStop).map(onState),
    // Simulated clients do not wait for each other, so in a stall few keys would make the search for an order costly.
    calls: callsOf({ keys: 12, work: seed % 2 ? "5ms" : "150ms" }, broadcasts, seed),
  });
}
