import type { NodeIndex } from "../../kit/environment.js";
import type { Message } from "../messages.js";
import type { Envelope } from "./envelope.js";

/** The two places where a node's output can be tampered with: before its link numbers it, and before it is signed. */
export interface Outlets {
  message(to: NodeIndex, message: Message, pass: (message: Message) => void): void;
  envelope(envelope: Envelope, pass: (envelope: Envelope) => void): void;
}

export const honest: Outlets = {
  message: (_to, message, pass) => pass(message),
  envelope: (envelope, pass) => pass(envelope),
};
