import { Halt } from "../environment.js";
import type { MalformedInput } from "./malformed-input.js";

/**
 * What a node does about malformed input, once it has reported it and dropped the datagram or closed the connection.
 * `suspectSender` is given only for a connection whose other end is known.
 */
export type Reaction = (error: MalformedInput, suspectSender?: () => void) => void;

/** The sender resumes on a new connection, and is not blamed for what the network may have done. */
export const carryOn: Reaction = () => {};

export const suspectTheSender: Reaction = (_, suspectSender) => suspectSender?.();

/** A flaw, kept for study. */
export const die: Reaction = (error) => {
  throw new Halt(`received a malformed message: ${error.message}`);
};
