import type { Request } from "../../harness/adapters/node-protocol.js";
import { CallServer } from "../kit/call-server.js";
import type { Environment } from "../kit/environment.js";
import type { View } from "../relacs/group-service.js";
import { reportDeparture, reportInstall } from "../relacs/install-line.js";
import type { Replicated } from "./invocation/server.js";

/** The name of the workload's group, of its port, and of its entry in the registry. */
export const SERVICE = "service";

/** The object that the workload calls. */
export class Service implements Replicated {
  private readonly method: CallServer;
  private conduct: "honest" | "told-to-lie" | "lying" = "honest";

  constructor(private readonly env: Environment) {
    this.method = new CallServer(env);
  }

  execute(argument: string): string {
    const result = this.method.execute(JSON.parse(argument) as Request);
    if (this.conduct === "told-to-lie") {
      this.conduct = "lying";
      this.env.report({ type: "misbehave", as: "lie" });
    }
    return JSON.stringify(this.conduct === "lying" ? `not ${result}` : result);
  }

  onView(view: View): void {
    reportInstall(this.env, view);
  }

  onLeft(viewId: string): void {
    reportDeparture(this.env, viewId);
  }

  onMisbehave(as: string | null): void {
    if (as !== null && as !== "lie") this.env.log(`cannot misbehave as "${as}"; the one way is "lie"`);
    this.conduct = as === "lie" ? "told-to-lie" : "honest";
  }
}
