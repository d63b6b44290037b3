// The faulty ways in which a node can be told to act. Each has the node's own key, and no other.

import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { Outlets } from "../links/outlets.js";
import { signedAccusation } from "../membership.js";
import type { Message } from "../messages.js";
import { type Chain, callsIn, newChain } from "../ordering/proposals.js";
import type { Signatures } from "../signatures.js";

export interface Culprit {
  env: Environment;
  signatures: Signatures;
  /** The other servers. */
  others: NodeIndex[];
  /** To be called just before each deviation. */
  confess(): void;
}

export interface Way extends Partial<Outlets> {
  /** How many times too fast the node's timers run. */
  haste?: number;
}

/** Liars collude: all turn a result into the same wrong one. */
function falsified(message: Message): Message {
  if (message.type !== "reply") return message;
  return { ...message, result: message.result.replace(/\d+/, (digits) => String((Number(digits) ^ 1) >>> 0)) };
}

const isOwnProposal = (message: Message): message is Chain =>
  message.type === "chain" && message.signatures.length === 1;

/** A request that only its own server gets, so that all depends on that server's proposal. */
const isKeptHome = ({ env }: Culprit, to: NodeIndex, message: Message): boolean =>
  message.type === "request" && message.call.proof.length > 0 && to !== env.self;

const lie = ({ confess }: Culprit): Way => ({
  message(_to, message, pass) {
    if (message.type === "reply") confess();
    pass(falsified(message));
  },
});

/** Adds accusations to every datagram. All have this node's signature, whomever they name as the accuser. */
function slander({ signatures, confess }: Culprit, pairs: [accuser: NodeIndex, accused: NodeIndex][]): Way {
  const invented = pairs.map(([accuser, accused]) => signedAccusation(signatures, accuser, accused));
  return {
    envelope({ header, message }, pass) {
      confess();
      pass({ header: { ...header, accusations: [...header.accusations, ...invented] }, message });
    },
  };
}

const accuse = (culprit: Culprit): Way =>
  slander(
    culprit,
    culprit.others.map((other) => [culprit.env.self, other]),
  );

function frame(culprit: Culprit): Way {
  const [victim, ...rest] = culprit.others;
  return victim === undefined
    ? {}
    : slander(
        culprit,
        [...rest, culprit.env.self].map((accuser) => [accuser, victim]),
      );
}

const forge = ({ env, signatures, others, confess }: Culprit): Way => ({
  message(_to, message, pass) {
    if (!isOwnProposal(message)) return pass(message);
    confess();
    const calls = callsIn(message.proposal, env.nodes.length);
    const altered = calls.map((call) => ({ ...call, value: `${call.value}!` }));
    pass(newChain(signatures, env.self, message.block, altered));
  },
  envelope(envelope, pass) {
    if (envelope.message.type !== "reply") return pass(envelope);
    confess();
    const message = falsified(envelope.message);
    for (const from of [env.self, ...others]) pass({ header: { ...envelope.header, from }, message });
  },
});

const equivocate = (culprit: Culprit): Way => ({
  message(to, message, pass) {
    const { env, signatures, others, confess } = culprit;
    if (isKeptHome(culprit, to, message)) return confess();
    if (message.type === "reply" && to % 2 === 1) {
      confess();
      pass(falsified(message));
    } else if (isOwnProposal(message) && others.indexOf(to) % 2 === 1) {
      confess();
      pass(newChain(signatures, env.self, message.block, []));
    } else pass(message);
  },
});

/** The share of the last round that is left for an injected proposal to arrive, and too little to relay it. */
const LAST_MOMENT = 0.02;

const inject = (culprit: Culprit): Way => ({
  message(to, message, pass) {
    const { env, others, confess } = culprit;
    if (isKeptHome(culprit, to, message)) return confess();
    if (!isOwnProposal(message)) return pass(message);
    confess();
    const rounds = (message.block + 1) * (Number(env.params.faulty) + 1) - LAST_MOMENT;
    const delayMs = Math.max(0, rounds * Number(env.params.roundMs) - env.clock!());
    if (to === others.at(-1)) env.after(delayMs, () => pass(message));
  },
});

export const WAYS: Record<string, (culprit: Culprit) => Way> = {
  lie,
  early: () => ({ haste: 100 }),
  accuse,
  frame,
  forge,
  equivocate,
  inject,
};
