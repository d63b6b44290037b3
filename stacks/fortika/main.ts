import { runNode } from "../kit/host/run-node.js";
import { createFortika } from "./create-fortika.js";

runNode(createFortika);
