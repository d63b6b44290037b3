import { probeMemoryFlips } from "../../agent/memory/probe.js";

/** Prints what flips lack. It runs where a lane would, for a user namespace brings the right to trace. */

console.log(JSON.stringify(await probeMemoryFlips([process.execPath], process.argv.slice(2))));
