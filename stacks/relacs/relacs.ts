import type { Environment, NodeIndex, Stack } from "../kit/environment.js";
import { bytes, decodeValue, encodeValue, record, text } from "../kit/wire/fields.js";
import { reportDeparture, reportInstall } from "./install-line.js";
import { Seat } from "./seat.js";
import { Site } from "./site.js";

const broadcast = record({ id: text, payload: bytes });

/** The bare stack: broadcasts are multicasts, and views are reported. The default group has no name. */
export class Relacs implements Stack {
  private readonly site: Site;
  private readonly seats = new Map<string | undefined, Seat>();

  constructor(private readonly env: Environment) {
    this.site = new Site(env);
  }

  start(): void {
    const { groups, firstMembers, self } = this.env;
    this.site.start();
    for (const [group, members] of groups ?? [[undefined, firstMembers] as const]) {
      if (members.includes(self)) this.onJoin(group);
    }
  }

  onBroadcast(id: string, payload: Buffer, _commutes?: boolean, _to?: NodeIndex[], group?: string): void {
    this.seats.get(group)?.multicast(encodeValue(broadcast, { id, payload }));
  }

  onJoin(group?: string): void {
    if (!this.seats.has(group)) this.seats.set(group, this.seatIn(group));
    this.seats.get(group)!.join();
  }

  onLeave(group?: string): void {
    this.seats.get(group)?.leave();
  }

  private seatIn(group: string | undefined): Seat {
    const { env } = this;
    const named = group === undefined ? {} : { group };
    return new Seat(this.site, group ?? "", {
      onView: (view) => reportInstall(env, view, named),
      onMessage: (_, message) => {
        const { id, payload } = decodeValue(broadcast, message, env.nodes.length);
        env.deliver(id, payload, undefined, group);
      },
      onLeft: (viewId) => reportDeparture(env, viewId, named),
    });
  }
}
