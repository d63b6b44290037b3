import { wholeProcess } from "../../kit/containment.js";
import { heartbeatCodec, heartbeatTable } from "../../kit/heartbeat-detector.js";
import { SelfCheckingPair } from "../../kit/pair/self-checking-pair.js";
import { positiveParam } from "../../kit/params.js";
import { ProgressDetector } from "../../kit/progress-detector.js";
import { protocolThread } from "../../kit/protocol-thread.js";
import { codecFor } from "../../kit/wire/codec.js";
import { lenientRecord } from "../../kit/wire/lenient-fields.js";
import { allocatingBlindly, checksummed } from "../../kit/wire/protection.js";
import { carryOn, die, suspectTheSender } from "../../kit/wire/reactions.js";
import { fortikaCodec } from "../messages.js";
import { byCheckedId, byName } from "./addressing.js";
import type { Hardening } from "./hardening.js";
import { lenientCodec } from "./lenient-codec.js";
import { lenientPacking } from "./lenient-packing.js";
import { ShunningScreen, trusting } from "./screen.js";
import { sealedPacking } from "./sealed-packing.js";

/** The heap that a receiver is taken to have free. Every sound frame fits. */
const FREE_HEAP_BYTES = 16 * 1024 * 1024;

/** Recreates, on purpose, the five flaws that the thesis found. */
const original: Hardening = {
  contain: protocolThread,
  onMalformed: die,
  codec: lenientCodec(byName),
  protection: allocatingBlindly(FREE_HEAP_BYTES),
  heartbeatCodec: codecFor(heartbeatTable, lenientRecord),
  packing: lenientPacking,
  whenDismissed: "exit",
  host: (env, createModules) => createModules(env),
  screen: () => trusting,
  watch: (_, heartbeats) => ({ start: () => {}, suspects: (node) => heartbeats.suspects(node) }),
};

/** The thesis's three mends. */
const enhanced: Hardening = {
  ...original,
  contain: wholeProcess,
  onMalformed: suspectTheSender,
  codec: lenientCodec(byCheckedId),
};

/** Our design, not the thesis's. */
const full: Hardening = {
  contain: wholeProcess,
  onMalformed: carryOn,
  codec: fortikaCodec,
  protection: checksummed,
  heartbeatCodec,
  packing: sealedPacking,
  whenDismissed: "reciprocate",
  host: (env, createModules) => new SelfCheckingPair(env, createModules),
  screen: (env, services) => new ShunningScreen(env, services),
  watch: (env, heartbeats, probe) => new ProgressDetector(env, positiveParam(env, "progressMs"), heartbeats, probe),
};

export const LEVELS: Record<"original" | "enhanced" | "full", Hardening> = { original, enhanced, full };
