import type { Defect } from "./planted-defect.js";

const consensus = "fortika/consensus/chandra-toueg.ts";
const voting = { file: "fortika/consensus/mostefaoui-raynal.ts", consensus: "mostefaoui-raynal" };
const paxos = { file: "fortika/consensus/paxos.ts", consensus: "paxos" };

export const defects: Record<string, Defect & { consensus?: string; firstSeed?: number }> = {
  "a quorum of less than a majority": {
    file: consensus,
    replace: "majority = majorityOf(this.env);",
    by: "majority = Math.max(1, majorityOf(this.env) - 1);",
  },
  "a coordinator that ignores adopted values": {
    file: consensus,
    replace: "latestOf(round.estimates.values()) ?? this.services.client.proposal(this.instance)",
    by: "this.services.client.proposal(this.instance) ?? latestOf(round.estimates.values())",
  },
  "a coordinator that ignores the adoption round": {
    file: "fortika/consensus/estimate.ts",
    replace: "estimate.adoptedIn > latest.adoptedIn",
    by: "estimate.adoptedIn > 0",
    // It shows so seldom that the search starts where it does.
    firstSeed: 648,
  },
  "a coordinator that abandons a round without saying so": {
    file: consensus,
    replace: 'this.services.channel.sendToAll({ type: "abandon", ...this.tag });',
    by: "",
  },
  "a voter that adopts nothing": { ...voting, replace: "this.estimate = round.value ?? this.estimate;", by: "" },
  "a voter that decides on one vote for the value": {
    ...voting,
    replace: "filter((vote) => vote).length < majority",
    by: "filter((vote) => vote).length < 1",
  },
  "an acceptor that refuses no ballot": { ...paxos, replace: "round < this.readBallot", by: "false" },
  "a leader that ignores what was written": { ...paxos, replace: "latestOf(answers.values()) ??", by: "" },
  "no relaying for a crashed origin": {
    file: "fortika/lazy-relay.ts",
    replace: "this.channel.send(peer, held.message);",
    by: "",
  },
  "a channel that does not retransmit": {
    file: "kit/channel/outbound-link.ts",
    replace: "this.inFlight = 0;",
    by: "",
  },
};
