import { describe, expect, test } from "vitest";
import type { StackFactory } from "../../stacks/kit/environment.js";
import { QUIET_NETWORK } from "../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { escapesFromN1 } from "./support/escapes.js";
import { type Defect, fortikaWith } from "./support/planted-defect.js";
import { deliveryCounts, fortika, Subject, steadyLoad } from "./support/subjects.js";
import { deaths, detections } from "./support/tampering.js";

const broadcasts = steadyLoad({ count: 40, everyMs: 10, senders: [1, 2] });
/** Each defect shows only at n1, once the load is under way. */
const STRUCK = "(this.env.self === 0 && this.env.now() > 100)";

function run(create: StackFactory, hardening: string): Simulation {
  return new Subject("fortika", create).simulation({ params: { hardening }, broadcasts }).run();
}

/** Has n1 send something else to its peers than what it tells itself. */
function sending(type: string, change: string): Defect {
  return {
    file: "kit/channel/reliable-channel.ts",
    replace: "const packet = this.settings.codec.encode(message);",
    by: `const lies = ${STRUCK} && message.type === "${type}";
      const packet = this.settings.codec.encode(lies ? { ...message, ${change} } : message);`,
  };
}

function proposing(batch: string): Defect {
  return {
    file: "fortika/atomic-broadcast.ts",
    replace: "const messages = this.undelivered.nextBatch(this.settings.batchBytes, instance);",
    by: `const sound = this.undelivered.nextBatch(this.settings.batchBytes, instance);
      const messages = ${STRUCK} ? ${batch} : sound;`,
  };
}

const damagedBytes = (buffer: string) =>
  `Buffer.from(${buffer}.map((byte, at, all) => byte ^ (at === all.length - 20)))`;

const cases: [string, Defect, RegExp][] = [
  ["stops proposing", proposing("[]"), /n2 blames n1/],
  ["skips one sender", proposing("sound.filter(({ origin }) => origin !== 2)"), /n2 blames n1 .* of n3/],
  [
    "tells only n2 its decisions",
    {
      file: "fortika/decision-log.ts",
      replace: 'this.channel.sendToAll({ type: "decide", instance, origin: this.env.self, value });',
      by: `for (const to of ${STRUCK} ? [0, 1] : [0, 1, 2]) {
        this.channel.send(to, { type: "decide", instance, origin: this.env.self, value });
      }`,
    },
    /n3 blames n1/,
  ],
  [
    "proposes a payload that was damaged in its memory",
    proposing(`sound.map((one) => ({ ...one, payload: ${damagedBytes("one.payload")} }))`),
    /n1 Halt: self-check failed: message \d+ .* fails its end-to-end checksum/,
  ],
  [
    "proposes a message twice",
    proposing("[...sound, ...sound]"),
    /n1 Halt: self-check failed: batch \d+ skips or repeats a message/,
  ],
  [
    "damages a decision before framing it",
    sending("decide", `value: ${damagedBytes("message.value")}`),
    /n2 shunned n1: batch \d+ fails its end-to-end checksum/,
  ],
  [
    "gives a decision the wrong instance",
    sending("decide", "instance: message.instance + 1"),
    /n3 shunned n1: batch \d+ fails its end-to-end checksum/,
  ],
  [
    "proposes in another's round",
    sending("propose", "round: 2"),
    /n2 shunned n1: its propose mistakes the coordinator of round 2/,
  ],
  [
    "gives up on a sound peer",
    {
      file: "kit/channel/reliable-channel.ts",
      replace: "outbound.retainedBytes > this.settings.retainBytes)",
      by: `${STRUCK} && peer === 1)`,
    },
    /n2 gave up on n1, which gave up on this node/,
  ],
  [
    "damages a payload just before delivering it",
    {
      file: "fortika/atomic-broadcast.ts",
      replace: "const payload = packing.open(message);",
      by: `if (${STRUCK}) message.payload = ${damagedBytes("message.payload")}; const payload = packing.open(message);`,
    },
    /n1 MalformedInput: message \d+ .* fails its end-to-end checksum/,
  ],
];

test.each(cases)("a coordinator that %s escapes enhanced, but not full", async (_, defect, evidence) => {
  const create = await fortikaWith(defect);
  expect(escapesFromN1(run(create, "enhanced"))).not.toEqual([]);
  const full = run(create, "full");
  expect(escapesFromN1(full)).toEqual([]);
  expect([...full.log, ...detections(full), ...deaths(full)].join("\n")).toMatch(evidence);
});

describe("suspicion by progress", () => {
  const blames = ({ log }: Simulation) => log.filter((line) => line.includes("blames"));

  test("replaces a coordinator whose heartbeats flow while its streams do not, at the cost of one wait", () => {
    const simulation = fortika.simulation({
      broadcasts: steadyLoad({ count: 200, everyMs: 10, senders: [1, 2] }),
      faults: [1, 2].map((to) => ({ type: "cut", at: 100, only: "streams", links: [[0, to]] })),
    });
    expect(deliveryCounts(simulation.runUntil(2020)).slice(1)).toEqual([200, 200]);
    expect(blames(simulation).filter((line) => !line.includes("n1 blames"))).toHaveLength(2);
  });

  test("blames nobody in a sound group, busy or idle", () => {
    const simulation = fortika.simulation({ broadcasts: steadyLoad({ count: 200, everyMs: 10, senders: [0, 1, 2] }) });
    expect(deliveryCounts(simulation.runUntil(8000))).toEqual([200, 200, 200]);
    expect(blames(simulation)).toEqual([]);
  });

  test.each([3, 4, 5])("does no harm among %i nodes when it is wrong all the time", (nodes) => {
    for (let seed = 1; seed <= 4; seed++) {
      const simulation = fortika.simulation({
        seed,
        nodes,
        params: { progressMs: 10 },
        network: { ...QUIET_NETWORK, delayMs: [5, 40] },
        broadcasts,
        faults: seed % 2 === 0 ? [{ type: "crash", at: 200, node: seed % nodes }] : [],
        settleMs: 5000,
      });
      expect(fortika.problems(simulation.run()), `seed ${seed}`).toEqual([]);
      expect(blames(simulation).length).toBeGreaterThan(0);
    }
  });
});
