import { z } from "zod";
import { positiveDuration } from "../campaign/fields.js";
import type { Link } from "../history/events.js";
import { defineFault, periodFields, type Stage } from "./fault-type.js";
import { linksCutBy, shapeFields, shapeProblems } from "./partition-shapes.js";

const flapping = z
  .union([positiveDuration, z.strictObject({ cut: positiveDuration, open: positiveDuration })])
  .transform((flap) => (typeof flap === "number" ? { cut: flap, open: flap } : flap));

/** Some links, cut and opened at all agents, one step at a time. */
class Breaker {
  readonly blocked = { packets: 0, bytes: 0 };
  timesCut = 0;
  readonly #stage: Stage;
  readonly #links: Link[];
  #step: Promise<unknown> = Promise.resolve();
  #isOver = false;

  constructor(stage: Stage, links: Link[]) {
    this.#stage = stage;
    this.#links = links;
  }

  cut(): Promise<unknown> {
    const { nodes, agent, fault } = this.#stage;
    this.timesCut++;
    return Promise.all(nodes.map((node) => agent(node).cut(fault, this.#links)));
  }

  /** Goes on from a cut until `end`. */
  flap({ cut, open }: z.output<typeof flapping>): void {
    const alternate = async (): Promise<void> => {
      for (let isCut = true; ; isCut = !isCut) {
        await this.#stage.sleep(isCut ? cut : open);
        if (this.#isOver) return;
        this.#step = isCut ? this.#open() : this.cut();
        await this.#step;
      }
    };
    // `end` throws the error of the step that failed.
    alternate().catch(() => {});
  }

  async end(): Promise<void> {
    this.#isOver = true;
    await this.#step;
    await this.#open();
  }

  async #open(): Promise<void> {
    const { nodes, agent, fault } = this.#stage;
    for (const { packets, bytes } of await Promise.all(nodes.map((node) => agent(node).heal(fault)))) {
      this.blocked.packets += packets;
      this.blocked.bytes += bytes;
    }
  }
}

export const partition = defineFault({
  summary: "Cuts links: between groups, around one node or a bridge, or one way; steadily or flapping",
  schema: z.strictObject({
    type: z.literal("partition"),
    ...shapeFields,
    flap: flapping.optional().describe("The links are cut for this long, open for this long, and so on."),
    ...periodFields,
  }),
  needs: ["partition"],
  problems: (spec, { nodes }) => shapeProblems(spec, nodes),
  async inject(fault, stage): Promise<void> {
    const links = linksCutBy(fault, stage.nodes);
    const breaker = new Breaker(stage, links);
    await breaker.cut();
    // Only now, as a cut in Docker takes a while to land and recovery is timed from here.
    stage.record({ phase: "start", ...(fault.flap ? { impairs: links } : { cuts: links }) });
    if (fault.flap) breaker.flap(fault.flap);
    await stage.last(fault.for, async (healed) => {
      await breaker.end();
      const { blocked, timesCut } = breaker;
      const evidence = { ...blocked, healed, ...(fault.flap ? { timesCut } : {}) };
      if (blocked.packets > 0) stage.record({ phase: "effect", evidence });
      else stage.record({ phase: "miss", evidence: { reason: "nothing tried to cross the partition" } });
    });
  },
});
