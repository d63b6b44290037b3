import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { probeMemoryFlips } from "../../agent/memory/probe.js";
import type { Manifest } from "../../campaign/manifest-schema.js";
import { HostError } from "../../errors.js";
import type { Feature, Lacks } from "../features.js";
import { BASIC_VARIABLES, commandProblem, environment } from "../host-programs.js";
import type { LaneRecipe, Runtime } from "../runtime.js";
import type { LocalSetup } from "./local-site.js";
import { type Confinement, findConfinement } from "./namespaces.js";

export { openSite } from "./local-site.js";

/** A core dump would be written into the stack's folder, and would delay the exit that peers are to notice. */
const WITHOUT_CORE_DUMPS = ["/bin/sh", "-c", 'ulimit -c 0; exec "$@"', "failsilent-lane"];

/** Nodes as child processes on loopback. */
class LocalRuntime implements Runtime<LocalSetup> {
  #confinement: Promise<Confinement> | undefined;
  #scratch: string | undefined;

  async survey(features: Feature[]): Promise<Lacks> {
    if (process.platform === "win32") throw new HostError("failsilent needs POSIX signals. Run it under WSL.");
    const confinement = await this.#confine();
    return {
      confinement: "lack" in confinement ? confinement.lack : undefined,
      memory: features.includes("memory") ? await probeMemoryFlips([process.execPath]) : undefined,
    };
  }

  async stackProblem(manifest: Manifest): Promise<string | undefined> {
    return commandProblem(manifest);
  }

  async prepare(): Promise<LaneRecipe<LocalSetup>> {
    const confinement = await this.#confine();
    const confined = "wrapper" in confinement;
    this.#scratch = await mkdtemp(join(tmpdir(), "failsilent-"));
    return {
      wrapper: [...WITHOUT_CORE_DUMPS, ...(confined ? confinement.wrapper : [])],
      env: environment(BASIC_VARIABLES),
      setup: { scratch: this.#scratch, confined },
    };
  }

  async cleanUp(): Promise<void> {
    if (this.#scratch) await rm(this.#scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  #confine(): Promise<Confinement> {
    this.#confinement ??= findConfinement();
    return this.#confinement;
  }
}

export function createRuntime(): Runtime<LocalSetup> {
  return new LocalRuntime();
}
