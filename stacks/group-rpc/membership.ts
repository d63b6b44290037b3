import type { Environment, NodeIndex } from "../kit/environment.js";
import { bytes, node, record, type ValueOf } from "../kit/wire/fields.js";
import type { FailureModel } from "./failure-models.js";
import type { Signatures } from "./signatures.js";

export const accusation = record({ accuser: node, accused: node, proof: bytes });
export type Accusation = ValueOf<typeof accusation>;

export function signedAccusation(signatures: Signatures, accuser: NodeIndex, accused: NodeIndex): Accusation {
  return { accuser, accused, proof: signatures.sign("accusation", Buffer.of(accused)) };
}

/**
 * The list of servers, which only shrinks. Every datagram carries all the accusations that its sender knows. So correct
 * nodes end with the same ones, and whoever hears of an act has heard of the evictions that came before it.
 */
export class Membership {
  readonly accusations: Accusation[] = [];
  private list: readonly NodeIndex[];

  constructor(
    private readonly env: Environment,
    private readonly model: FailureModel,
    private readonly signatures: Signatures,
  ) {
    this.list = env.servers.toSorted((one, other) => one - other);
  }

  /** In the order in which they take over as the coordinator. */
  get servers(): readonly NodeIndex[] {
    return this.list;
  }

  isEvicted(server: NodeIndex): boolean {
    return this.env.servers.includes(server) && !this.list.includes(server);
  }

  accuses(accuser: NodeIndex, accused: NodeIndex): boolean {
    return this.accusations.some((known) => known.accuser === accuser && known.accused === accused);
  }

  /** The suspicions of a mere client, and those against one, are nobody else's business. */
  suspect(peer: NodeIndex): void {
    const { self } = this.env;
    if (!this.list.includes(self) || !this.list.includes(peer)) return;
    if (this.model.eviction === "local") this.evict(peer);
    else if (!this.accuses(self, peer)) this.add(signedAccusation(this.signatures, self, peer));
  }

  /** Takes in the accusations on a datagram. No correct node passes on one that is forged. */
  onAccusations(from: NodeIndex, accusations: Accusation[]): void {
    const { self, servers, nodes } = this.env;
    if (this.model.eviction === "never" || this.model.eviction === "local") return;
    for (const heard of accusations) {
      const { accuser, accused, proof } = heard;
      if (this.accuses(accuser, accused) || !servers.includes(accuser)) continue;
      if (!this.signatures.verify("accusation", Buffer.of(accused), accuser, proof)) {
        this.env.detected(`${nodes[from]} passed on an accusation that ${nodes[accuser]} did not sign`);
        this.suspect(from);
        return;
      }
      this.add(heard);
      // One of the two is faulty, so a correct server is right to answer in kind.
      if (accused === self) this.suspect(accuser);
    }
  }

  private add(news: Accusation): void {
    this.accusations.push(news);
    const accusers = this.accusations.filter(({ accused }) => accused === news.accused).length;
    if (accusers > (this.model.eviction === "vote" ? this.model.faulty : 0)) this.evict(news.accused);
  }

  private evict(server: NodeIndex): void {
    if (this.list.includes(server)) this.list = this.list.filter((other) => other !== server);
  }
}
