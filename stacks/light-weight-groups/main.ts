import { runNode } from "../kit/host/run-node.js";
import { LightWeightGroups } from "./light-weight-groups.js";

runNode((env) => new LightWeightGroups(env));
