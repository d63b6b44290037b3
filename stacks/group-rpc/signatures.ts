import { createHash, createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import type { Environment, NodeIndex } from "../kit/environment.js";

/** It is signed with the content, so that a signature cannot be used for something else. */
export type Purpose = "datagram" | "accusation" | "call" | "proposal";

/** A node can sign in its own name only. */
export interface Signatures {
  sign(purpose: Purpose, content: Buffer): Buffer;
  verify(purpose: Purpose, content: Buffer, signer: NodeIndex, signature: Buffer): boolean;
}

export type SignatureScheme = (env: Environment) => Signatures;

const NOTHING = Buffer.alloc(0);

/** For the models in which nobody lies about who said what. */
export const unsigned: Signatures = { sign: () => NOTHING, verify: () => true };

/** What goes before the 32 bytes of an Ed25519 private key in PKCS #8. */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

function privateKeyOf(name: string): KeyObject {
  const secret = createHash("sha256").update(`group-rpc ${name}`).digest();
  return createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, secret]), format: "der", type: "pkcs8" });
}

/**
 * Real signatures under keys that are no secret: each follows from its node's name, which stands in for a dealer.
 * A node keeps only its own private key, so the protocol and its misbehaviour have the powers that the model gives them.
 */
export const ed25519: SignatureScheme = (env) => {
  const own = privateKeyOf(env.nodes[env.self]!);
  const publicKeys = env.nodes.map((name) => createPublicKey(privateKeyOf(name)));
  const labelled = (purpose: Purpose, content: Buffer): Buffer => Buffer.concat([Buffer.from(`${purpose}:`), content]);
  return {
    sign: (purpose, content) => sign(null, labelled(purpose, content), own),
    verify: (purpose, content, signer, signature) =>
      verify(null, labelled(purpose, content), publicKeys[signer]!, signature),
  };
};
