import { runNode } from "../kit/host/run-node.js";
import { Corruptible } from "./misbehaviour/corruptible.js";
import { ed25519 } from "./signatures.js";

runNode((env) => new Corruptible(env, ed25519));
