import { encodeValue } from "../kit/wire/fields.js";
import type { Carriers } from "./carriers.js";
import type { Context } from "./context.js";
import type { LightGroup } from "./light-group.js";
import { type CarrierId, direct, type Mapping } from "./messages.js";
import type { NameService } from "./name-service.js";
import { isWithin, type Policy } from "./policy.js";

/** A switch whose members are still joining the target. It lapses with the view for which it was made. */
interface Plan {
  view: string;
  target: CarrierId;
  reconciles: boolean;
}

/** Decides on switches of the views that this node coordinates, and prepares them while their traffic still flows. */
export class Switchboard {
  private readonly plans = new Map<LightGroup, Plan>();
  private readonly moves = new Map<LightGroup, { members: string; count: number }>();

  constructor(
    private readonly context: Context,
    private readonly groups: readonly LightGroup[],
    private readonly carriers: Carriers,
    private readonly names: NameService,
  ) {}

  /** After any change of a view or of the name service. */
  review(): void {
    for (const group of this.groups) {
      const { mapping } = group;
      if (this.plans.get(group)?.view !== mapping?.view) this.plans.delete(group);
      if (!mapping || group.isSwitching) continue;
      this.reconcile(group, mapping);
      this.switchIfReady(group, mapping);
    }
    const isSwitching = this.groups.some((group) => group.isSwitching && group.mapping);
    this.context.env.setRole(isSwitching ? "switching" : null);
  }

  /** A member that has waited for the others might otherwise leave the target as idle. */
  repeatSummonses(): void {
    for (const [group, { target }] of this.plans) this.summon(group, target);
  }

  apply(policy: Policy): void {
    // The memberships are about to change.
    if (this.plans.size > 0 || this.groups.some((group) => group.isSwitching)) return;
    const known = this.carriers.memberships;
    for (const group of this.groups) {
      const { mapping } = group;
      // A group with several views is left to reconciliation, which would undo the move.
      if (!mapping || this.names.lookUp(group.index).length > 1) continue;
      const members = mapping.members.join();
      const earlier = this.moves.get(group);
      const count = earlier?.members === members ? earlier.count : 0;
      let target = policy.choose(mapping.members, known.find(({ id }) => id === mapping.carrier)!, known, count);
      if (target === "new") {
        target = this.carriers.freshId();
        known.push({ id: target, members: mapping.members });
      }
      const isMoving = target !== mapping.carrier;
      this.moves.set(group, { members, count: count + Number(isMoving) });
      if (isMoving) this.prepare(group, { view: mapping.view, target, reconciles: false });
    }
  }

  /** The paper's MULTIPLE-MAPPINGS: every view goes to the largest of its group's carriers. */
  private reconcile(group: LightGroup, { view, carrier }: Mapping): void {
    const mappings = this.names.lookUp(group.index);
    const target = Math.max(...mappings.map((mapping) => mapping.carrier));
    const plan = this.plans.get(group);
    if (target > carrier) {
      if (plan?.target !== target) this.prepare(group, { view, target, reconciles: true });
    } else if (mappings.length > 1 || plan?.reconciles) this.plans.delete(group);
  }

  private prepare(group: LightGroup, plan: Plan): void {
    this.plans.set(group, plan);
    this.summon(group, plan.target);
  }

  private summon({ view }: LightGroup, carrier: CarrierId): void {
    const summons = encodeValue(direct, { type: "summons", carrier });
    for (const member of view?.members ?? []) this.context.site.send(member, summons);
  }

  private switchIfReady(group: LightGroup, { members }: Mapping): void {
    const plan = this.plans.get(group);
    if (!plan || !isWithin(members, this.carriers.use(plan.target).view?.members ?? [])) return;
    this.plans.delete(group);
    if (plan.reconciles) this.context.counters.add("reconciliations");
    group.switchTo(plan.target);
  }
}
