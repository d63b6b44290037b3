import type { Defect } from "./planted-defect.js";

const consensus = "fortika/chandra-toueg.ts";

export const defects: Record<string, Defect> = {
  "a quorum of less than a majority": {
    file: consensus,
    replace: "this.majority = majorityOf(env);",
    by: "this.majority = Math.max(1, majorityOf(env) - 1);",
  },
  "a coordinator that ignores adopted values": {
    file: consensus,
    replace: "latest.adoptedIn > 0 ? latest.value : this.client.proposal(this.instance)",
    by: "this.client.proposal(this.instance) ?? (latest.adoptedIn > 0 ? latest.value : undefined)",
  },
  "a coordinator that ignores the adoption round": {
    file: consensus,
    replace: "estimate.adoptedIn > latest.adoptedIn",
    by: "estimate.adoptedIn > 0",
  },
  "a coordinator that abandons a round without saying so": {
    file: consensus,
    replace: 'this.channel.sendToAll({ type: "abandon", ...this.tag });',
    by: "",
  },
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
