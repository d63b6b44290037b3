import { runNode } from "../kit/host/run-node.js";
import { FixedSequencer } from "./sequencer.js";

runNode((env) => new FixedSequencer(env));
