import type { NodeIndex } from "../kit/environment.js";

/** Uniform consensus, one instance at a time. Every node is always in an instance, even with nothing to propose. */
export interface Consensus<Message> {
  /** Leaves all earlier instances, whose decisions are known, for this one. */
  begin(instance: number): void;
  /** The client may now have a proposal where it had none. */
  onProposalReady(): void;
  onMessage(from: NodeIndex, message: Message): void;
  onSuspicionChange(): void;
}

export interface ConsensusClient {
  /** This node's initial value, if it has one. Asked for only when it would be sent; changes no state. */
  proposal(instance: number): Buffer | undefined;
  /** Reliably broadcasts a decision. A node decides when that broadcast reaches it. */
  announce(instance: number, value: Buffer): void;
}
