// Faulty nodes with powers that the stack's own ways of misbehaving lack.

import { GroupRpc } from "../../../stacks/group-rpc/group-rpc.js";
import { envelopeCodec } from "../../../stacks/group-rpc/links/envelope.js";
import { honest, type Outlets } from "../../../stacks/group-rpc/links/outlets.js";
import type { Message } from "../../../stacks/group-rpc/messages.js";
import { countersigned, newChain, signedCall } from "../../../stacks/group-rpc/ordering/proposals.js";
import { ed25519 } from "../../../stacks/group-rpc/signatures.js";
import type { Environment, StackFactory } from "../../../stacks/kit/environment.js";
import { encodeDatagram } from "../../../stacks/kit/wire/datagrams.js";
import { checksummed } from "../../../stacks/kit/wire/protection.js";
import { cheapSignatures } from "./group-rpc-signatures.js";

type Traitor = (env: Environment) => Outlets["message"];

/** n1 is the traitor. */
export function betrayedBy(traitor: Traitor, scheme = cheapSignatures): StackFactory {
  return (env) => new GroupRpc(env, scheme, env.self === 0 ? { ...honest, message: traitor(env) } : honest);
}

/** Sends each request twice, which its link takes for two messages. */
export const repeating: Traitor = () => (_to, message, pass) => {
  pass(message);
  if (message.type === "request") pass(message);
};

/** Pads the argument of a request, or of a proposed call, until the datagram is full. It needs Ed25519. */
export function bloating(type: "request" | "chain"): Traitor {
  return (env) => {
    const keys = ed25519(env);
    const header = { from: 0, to: 0, sequence: 0, sent: 0, received: 0, accusations: [] };
    const sizeOf = (message: Message) =>
      encodeDatagram(checksummed, envelopeCodec(keys).encode({ header, message })).length;
    return (to, message, pass) => {
      if (message.type !== type || to === env.self) return pass(message);
      const padded = (bytes: number): Message => {
        const call = { client: 0, sequence: 1, id: "n1-1", f: "call", value: "x".repeat(bytes), proof: Buffer.of() };
        return message.type === "chain"
          ? newChain(keys, 0, message.block, [call])
          : { type: "request", call: signedCall(keys, call) };
      };
      pass(padded(65_507 - sizeOf(padded(0))));
    };
  };
}

/** Has n2's key too. It shows its proposal with both signatures to n5 alone, this many rounds into the block. */
export function colluding(rounds: number): Traitor {
  return (env) => (to, message, pass) => {
    if (message.type === "request" && to !== env.self) return;
    if (message.type !== "chain" || message.signatures.length > 1) return pass(message);
    const at = (message.block * 3 + rounds) * Number(env.params.roundMs);
    const chain = countersigned(cheapSignatures({ ...env, self: 1 }), 1, message);
    if (to === 4) env.after(at - env.clock!(), () => pass(chain));
  };
}
