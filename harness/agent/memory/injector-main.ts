import { Random } from "../../campaign/random.js";
import { codeOf, messageOf } from "../../errors.js";
import { now } from "../clock.js";
import type { FlipSession } from "./flip-request.js";
import type { FlipJob, InjectorAnswer, InjectorOrder, Miss } from "./injector-messages.js";
import { flipHeap, flipStack } from "./trace/data-flip.js";
import { ThreadGone } from "./trace/ptrace.js";
import { selfTest } from "./trace/self-test.js";
import { flipText } from "./trace/text-flip.js";
import { Tracer } from "./trace/tracer.js";
import { inTurn } from "./variable/turns.js";
import { flipVariable } from "./variable/variable-flip.js";

/**
 * The entry of the injector's process. The agent cannot do the tracing itself: it would take its own children's stops
 * for their exits, and every stop would delay its timers.
 */

const TRACED_FLIPS = { heap: flipHeap, stack: flipStack, text: flipText };

const tracer = new Tracer();
const jobs = new Map<number, { cancel: AbortController; recorded?: () => void }>();

function answer(message: InjectorAnswer): void {
  process.send!(message, () => {});
}

/** Resolves to the reason why there was no flip, if there was none. */
async function flip(id: number, { pid, inspectorPort, request }: FlipJob): Promise<Miss | undefined> {
  const job = jobs.get(id)!;
  let awaited: string | undefined;
  let onRecord = (): void => {};
  const recorded = new Promise<void>((resolve) => {
    onRecord = resolve;
  });
  const sessionUntil = (signal: AbortSignal): FlipSession => ({
    request,
    random: new Random("flip", request.seed),
    signal,
    awaiting(reason): void {
      awaited = reason;
    },
    flipped(evidence): Promise<void> {
      job.recorded = onRecord;
      answer({ id, type: "flipped", evidence });
      return recorded;
    },
    // A verdict may be there at once, and must still follow its flip's evidence.
    decided: (activation) => void recorded.then(() => answer({ id, type: "activation", t: now(), activation })),
  });
  const { signal } = job.cancel;
  let ended: AbortSignal | undefined;
  const onEnd = (): void => job.cancel.abort(ended?.reason);
  try {
    if (request.region === "variable")
      await inTurn(pid, signal, () => flipVariable(pid, inspectorPort!, sessionUntil(signal)));
    else {
      const tracee = tracer.attach(pid);
      ended = tracee.ended;
      ended.addEventListener("abort", onEnd);
      await TRACED_FLIPS[request.region](tracee, sessionUntil(signal));
    }
    return undefined;
  } catch (error) {
    if (job.recorded) return undefined;
    const disturbed = awaited !== undefined;
    if (ended?.aborted || ["ESRCH", "ENOENT"].includes(codeOf(error)!))
      return { reason: messageOf(new ThreadGone()), disturbed };
    const unmet = awaited ?? "the fault ended before its process could be stopped";
    return { reason: signal.aborted ? unmet : messageOf(error), disturbed };
  } finally {
    ended?.removeEventListener("abort", onEnd);
  }
}

async function carryOut(order: InjectorOrder): Promise<void> {
  const { id } = order;
  if (order.type === "flip") {
    jobs.set(id, { cancel: new AbortController() });
    answer({ id, type: "done", miss: await flip(id, order) });
    jobs.delete(id);
  } else if (order.type === "self-test") answer({ id, type: "done", lacks: await selfTest(tracer, order.pid) });
  else if (order.type === "ping") answer({ id, type: "done" });
  else if (order.type === "cancel") jobs.get(id)?.cancel.abort();
  else jobs.get(id)?.recorded?.();
}

process.on("message", carryOut).on("disconnect", () => process.exit());
