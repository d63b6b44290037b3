import { runNode } from "../kit/host/run-node.js";
import { Jgroup } from "./jgroup.js";

runNode((env) => new Jgroup(env));
