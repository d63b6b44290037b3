import type { Environment, NodeIndex, Stack } from "../kit/environment.js";
import { bytes, decodeValue, encodeValue, record, text } from "../kit/wire/fields.js";
import type { Group } from "./group-service.js";
import { reportDeparture, reportInstall } from "./install-line.js";
import { Site } from "./site.js";

const broadcast = record({ id: text, payload: bytes });

/** The bare stack: broadcasts are multicasts, and views are reported. The default group has no name. */
export class Relacs implements Stack {
  private readonly site: Site;
  private readonly joined = new Map<string | undefined, Group>();
  /** The groups that the latest orders put this node in. A leave takes a while, and a join may overtake it. */
  private readonly wanted = new Set<string | undefined>();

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
    this.joined.get(group)?.multicast(encodeValue(broadcast, { id, payload }));
  }

  onJoin(group?: string): void {
    const { env } = this;
    this.wanted.add(group);
    if (this.joined.has(group)) return;
    const named = group === undefined ? {} : { group };
    const membership = this.site.join(group ?? "", {
      onView: (view) => reportInstall(env, view, named),
      onMessage: (_, message) => {
        const { id, payload } = decodeValue(broadcast, message, env.nodes.length);
        env.deliver(id, payload, undefined, group);
      },
      onLeft: (viewId) => {
        reportDeparture(env, viewId, named);
        this.joined.delete(group);
        if (this.wanted.has(group)) this.onJoin(group);
      },
    });
    this.joined.set(group, membership);
  }

  onLeave(group?: string): void {
    this.wanted.delete(group);
    this.joined.get(group)?.leave();
  }
}
