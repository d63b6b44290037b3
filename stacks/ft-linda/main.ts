import { runNode } from "../kit/host/run-node.js";
import { FtLinda } from "./ft-linda.js";

runNode((env) => new FtLinda(env));
