import { Counters } from "../kit/counters.js";
import { type Environment, Halt, type NodeIndex, type Stack } from "../kit/environment.js";
import { FlushTimer } from "../kit/flush-timer.js";
import { InputGate } from "../kit/input-gate.js";
import { positiveParam } from "../kit/params.js";
import type { SiteListener } from "../relacs/group-service.js";
import { Site } from "../relacs/site.js";
import { Carriers } from "./carriers.js";
import { COUNTERS, type Context } from "./context.js";
import { LightGroup } from "./light-group.js";
import { decode, direct } from "./messages.js";
import { NameService } from "./name-service.js";
import { type Placement, placementOf } from "./placements.js";
import { Switchboard } from "./switchboard.js";

/** Stands for the one group of a workload that names none. */
const DEFAULT_GROUP = "";
/** A review looks at every group, and one event may change the views of hundreds, so changes are gathered. */
const REVIEW_DELAY_MS = 10;

/** The modules of one node, wired together. */
export class LightWeightGroups implements Stack, SiteListener {
  private readonly context: Context;
  private readonly firstMembers: ReadonlyMap<string, readonly NodeIndex[]>;
  private readonly groups = new Map<string, LightGroup>();
  private readonly carriers: Carriers;
  private readonly names: NameService;
  private readonly switchboard: Switchboard;
  private readonly input: InputGate;
  private readonly policyMs: number;
  private readonly shrinkMs: number;
  private isListening = false;
  private isCongested = false;
  private readonly reviewTimer: FlushTimer;

  constructor(
    private readonly env: Environment,
    private readonly placement: Placement = placementOf(env),
  ) {
    this.reviewTimer = new FlushTimer(env, REVIEW_DELAY_MS, () => this.review());
    this.input = new InputGate(env, true);
    this.policyMs = positiveParam(env, "policyMs");
    this.shrinkMs = positiveParam(env, "shrinkMs");
    this.firstMembers = new Map(env.groups ?? [[DEFAULT_GROUP, env.firstMembers]]);
    this.context = {
      env,
      site: new Site(env, this, { agreement: "weak" }),
      counters: new Counters(env, COUNTERS),
      onChange: () => this.reviewTimer.request(),
    };
    this.carriers = new Carriers(this.context);
    for (const name of this.firstMembers.keys()) {
      this.groups.set(name, new LightGroup(this.context, this.carriers, this.groups.size, name || undefined));
    }
    this.names = new NameService(this.context);
    this.switchboard = new Switchboard(this.context, [...this.groups.values()], this.carriers, this.names);
  }

  start(): void {
    const { env } = this;
    this.context.site.start();
    this.context.counters.start();
    for (const [name, founders] of this.firstMembers) {
      const group = this.groupNamed(name);
      group.isWanted = founders.includes(env.self);
      if (group.isWanted && env.incarnation === 1)
        group.board(this.placement.place(group.index, founders, []), founders);
    }
    // The groups of a restarted node may have moved, so it lets its replica of the name service fill first.
    if (env.incarnation > 1) {
      this.isListening = true;
      env.after(positiveParam(env, "suspectMs"), () => {
        this.isListening = false;
        this.reviewTimer.request();
      });
    }
    env.after(this.policyMs, () => this.onPolicyTimer());
  }

  onBroadcast(id: string, payload: Buffer, _commutes?: boolean, _to?: NodeIndex[], name?: string): void {
    const group = this.groupNamed(name);
    group.broadcast({ id, payload });
    if (group.isBackedUp) this.input.set(false);
  }

  onJoin(group?: string): void {
    this.groupNamed(group).isWanted = true;
    this.reviewTimer.request();
  }

  onLeave(group?: string): void {
    this.groupNamed(group).leave();
  }

  onDirect(from: NodeIndex, payload: Buffer): void {
    const message = decode(this.env, direct, payload);
    if (message.type === "summons") this.carriers.use(message.carrier);
    else this.names.onMappings(from, message.mappings);
    this.reviewTimer.request();
  }

  onReachability(peer: NodeIndex, reachable: boolean): void {
    this.names.onReachability(peer, reachable);
    this.reviewTimer.request();
  }

  onCongestion(congested: boolean): void {
    this.isCongested = congested;
    this.adjustInput();
  }

  private groupNamed(name = DEFAULT_GROUP): LightGroup {
    const group = this.groups.get(name);
    if (group) return group;
    const known = [...this.groups.keys()].filter((other) => other !== DEFAULT_GROUP);
    const cure = known.length > 0 ? `name one of ${known.join(", ")}` : "declare it in the workload's groups";
    throw new Halt(`there is no ${name === DEFAULT_GROUP ? "default group" : `group ${name}`}; ${cure}`);
  }

  private onPolicyTimer(): void {
    this.switchboard.repeatSummonses();
    if (this.placement.policy) this.switchboard.apply(this.placement.policy);
    this.carriers.shrink(this.shrinkMs);
    this.env.after(this.policyMs, () => this.onPolicyTimer());
  }

  private review(): void {
    const groups = [...this.groups.values()];
    this.names.register(groups.flatMap((group) => group.mapping ?? []));
    this.names.record([...this.groups.keys()]);
    for (const group of groups) if (group.isWanted && !group.carrier && !this.isListening) this.join(group);
    this.switchboard.review();
    this.adjustInput();
  }

  private adjustInput(): void {
    this.input.set(!this.isCongested && ![...this.groups.values()].some((group) => group.isBackedUp));
  }

  /** A stale or missing entry leads to a second view of the group, which reconciliation then merges. */
  private join(group: LightGroup): void {
    const [mapping] = [...this.names.lookUp(group.index)].sort((a, b) => b.carrier - a.carrier);
    if (mapping) group.board(mapping.carrier, mapping.members);
    else group.board(this.placement.place(group.index, [], this.carriers.memberships), []);
  }
}
