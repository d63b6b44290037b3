import { runNode } from "../kit/host/run-node.js";
import { withApplication } from "./applications/application-stack.js";
import { Relacs } from "./relacs.js";

runNode(withApplication((env) => new Relacs(env)));
