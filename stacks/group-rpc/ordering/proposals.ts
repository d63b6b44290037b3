// What is signed on the way through agreement: a call by its client, and a list of calls by the servers.

import type { NodeIndex } from "../../kit/environment.js";
import { bytes, decodeValue, encodeValue, list, node, record, uint48 } from "../../kit/wire/fields.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import { type Call, call, type MessageNamed } from "../messages.js";
import type { Signatures } from "../signatures.js";

export type Chain = MessageNamed<"chain">;

const calls = list(call);
const statement = record({ block: uint48, origin: node, proposal: bytes });

const unproven = (signed: Call): Buffer => encodeValue(call, { ...signed, proof: bytes.blank });

export function signedCall(signatures: Signatures, own: Call): Call {
  return { ...own, proof: signatures.sign("call", unproven(own)) };
}

export function isGenuine(signatures: Signatures, claimed: Call): boolean {
  return signatures.verify("call", unproven(claimed), claimed.client, claimed.proof);
}

/** None, if a faulty server has proposed something that is no list of calls. */
export function callsIn(proposal: Buffer, groupSize: number): Call[] {
  try {
    return decodeValue(calls, proposal, groupSize);
  } catch (error) {
    if (error instanceof MalformedInput) return [];
    throw error;
  }
}

export function countersigned(signatures: Signatures, signer: NodeIndex, chain: Chain): Chain {
  const origin = chain.signatures[0]?.signer ?? signer;
  const signature = signatures.sign("proposal", encodeValue(statement, { ...chain, origin }));
  return { ...chain, signatures: [...chain.signatures, { signer, signature }] };
}

export function newChain(signatures: Signatures, origin: NodeIndex, block: number, proposed: Call[]): Chain {
  const proposal = encodeValue(calls, proposed);
  return countersigned(signatures, origin, { type: "chain", block, proposal, signatures: [] });
}

/** Whether its signatures are all valid, and those of distinct servers. */
export function isSound(signatures: Signatures, chain: Chain, servers: readonly NodeIndex[]): boolean {
  const signers = chain.signatures.map(({ signer }) => signer);
  if (new Set(signers).size < signers.length || !signers.every((signer) => servers.includes(signer))) return false;
  const content = encodeValue(statement, { ...chain, origin: signers[0]! });
  return chain.signatures.every(({ signer, signature }) => signatures.verify("proposal", content, signer, signature));
}
