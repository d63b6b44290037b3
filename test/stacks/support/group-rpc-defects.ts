import { QUIET_NETWORK } from "../../../stacks/kit/simulator/schedule.js";
import { type Lapse, type RpcSchedule, scenario, steadyCalls } from "./group-rpc.js";

export const ENTRY = `
  import { cheapSignatures } from "../test/stacks/support/group-rpc-signatures.js";
  import { Corruptible } from "./group-rpc/misbehaviour/corruptible.js";
  export const create = (env) => new Corruptible(env, cheapSignatures);`;

const JITTER = { ...QUIET_NETWORK, delayMs: [0.1, 15] as [number, number] };

/** The node is to blame for what these links lose from 100 ms on. */
export function lapsing(node: number, lapse: Omit<Lapse, "at">): Partial<RpcSchedule> {
  return { faults: [{ type: "blame", at: 100, node }], lapses: [{ at: 100, ...lapse }] };
}

/** n1 is a server and a client. */
export function misbehaving(as: string, failures = "byzantine"): RpcSchedule {
  return scenario(
    { failures, ordering: "total", roundMs: 100 },
    {
      nodes: 4,
      calls: steadyCalls(20, 10, [0, 3]),
      faults: [{ type: "misbehave", at: 50, node: 0, as }],
      settleMs: 1000,
    },
  );
}

export const deafToOne = scenario(
  { failures: "receive-omission" },
  { ...lapsing(0, { from: [1], to: [0] }), calls: steadyCalls(30, 30, [3, 4]) },
);

/** The successor has had none of the last orders, and holds the calls in another sequence. */
export const halfOrdered = scenario(
  { ordering: "total" },
  {
    network: JITTER,
    calls: steadyCalls(60, 3, [3, 4], "numbered-call"),
    lapses: [{ from: [0], to: [1], type: "order", at: 100 }],
    faults: [{ type: "crash", at: 170, node: 0 }],
  },
);

export const DEFECTS = {
  "no flush timer": {
    file: "group-rpc/ordering/atomicity.ts",
    replace: "this.flushTimer.request();",
    by: ";",
    breaks: "agreement",
    schedule: scenario(
      { ordering: "atomic", gossipEvery: 8 },
      { ...lapsing(3, { from: [3], to: [1, 2] }), calls: { ...steadyCalls(13, 10, [3]), finalAt: [] } },
    ),
  },
  "a call that is taken on twice": {
    file: "group-rpc/ordering/atomicity.ts",
    replace: "if (!this.seen.add(call)) return;",
    by: "if (!this.seen.add(call) && this.newCalls > 100) return;",
    breaks: "integrity",
    schedule: scenario({ ordering: "atomic" }, { network: JITTER }),
  },
  "a FIFO stage that holds nothing back": {
    file: "group-rpc/ordering/fifo-order.ts",
    replace: "held.add(call.sequence, call);",
    by: "held.add(held.next, call);",
    breaks: "fifo",
    schedule: scenario({ ordering: "fifo" }, { network: JITTER, calls: steadyCalls(30, 1, [3]) }),
  },
  "a successor that does not catch up": {
    file: "group-rpc/ordering/total-order.ts",
    replace: "const furthest = handovers.furthest(term.coordinator);",
    by: "const furthest = handovers.furthest(term.coordinator) && 0;",
    breaks: "total-order",
    schedule: halfOrdered,
  },
  "a client that believes a dead coordinator": {
    file: "group-rpc/client.ts",
    replace: "[...replies].findLast(([server]) => servers.includes(server))?.[1]",
    by: "[...replies][0]?.[1]",
    breaks: "reply-agreement",
    schedule: { ...halfOrdered, lapses: [{ from: [0], to: [1, 2], type: "order", at: 100 }] },
  },
  "orders that are not relayed": {
    file: "group-rpc/ordering/total-order.ts",
    replace: "if (this.settings.relays)",
    by: "if (false)",
    breaks: "agreement",
    schedule: deafToOne,
  },
  "accusations that do not spread": {
    file: "group-rpc/links/links.ts",
    replace: "accusations.length > 0",
    by: "false",
    breaks: "membership-agreement",
    schedule: scenario({ failures: "send-omission", ordering: "none" }, lapsing(0, { from: [0], to: [1] })),
  },
  "one accuser too few": {
    file: "group-rpc/membership.ts",
    replace: "if (accusers > (",
    by: "if (accusers >= (",
    breaks: "no-false-eviction",
    schedule: misbehaving("early", "early-timing"),
  },
  "one equal reply too few": {
    file: "group-rpc/group-rpc.ts",
    replace: "equalReplies(model.faulty + 1)",
    by: "equalReplies(model.faulty)",
    breaks: "correct-result",
    schedule: misbehaving("lie", "value"),
  },
  "unverified datagrams": {
    file: "group-rpc/links/envelope.ts",
    replace: "if (!signatures.verify(",
    by: "if (false && !signatures.verify(",
    breaks: "correct-result",
    schedule: misbehaving("forge"),
  },
  "unverified calls": {
    file: "group-rpc/ordering/signed-agreement.ts",
    replace: "!isGenuine(this.settings.signatures, call)",
    by: "false",
    breaks: "correct-result",
    schedule: misbehaving("forge"),
  },
  "unverified accusations": {
    file: "group-rpc/membership.ts",
    replace: "if (!this.signatures.verify(",
    by: "if (false && !this.signatures.verify(",
    breaks: "no-false-eviction",
    schedule: misbehaving("frame"),
  },
  "no heed for a second proposal": {
    file: "group-rpc/ordering/signed-agreement.ts",
    replace: "known.length > 1 ||",
    by: "known.length > 0 ||",
    breaks: "agreement",
    schedule: misbehaving("equivocate"),
  },
  "any number of signatures in any round": {
    file: "group-rpc/ordering/signed-agreement.ts",
    replace: "if (signers.length < round) return;",
    by: "",
    breaks: "agreement",
    schedule: { ...misbehaving("inject"), network: { ...QUIET_NETWORK, delayMs: [1.5, 1.5] } },
  },
};
