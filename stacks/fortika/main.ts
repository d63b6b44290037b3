import { runNode } from "../kit/host/run-node.js";
import { Fortika } from "./fortika.js";

runNode((env) => new Fortika(env));
