import Docker from "dockerode";
import { codeOf, HostError, messageOf } from "../../errors.js";

/** On every container, network and volume, with the run's id, so that cleaning up can never touch anyone else's. */
export const RUN_LABEL = "failsilent.run";

const ENGINE_ARCHITECTURES: Record<string, string> = { x64: "amd64", ia32: "386", ppc64: "ppc64le" };
const PATIENCE_MS = 60_000;

/** Gives an engine call a deadline, and turns its failure into one that says what was being done. */
export async function engineCall<Value>(what: string, call: Promise<Value>, patienceMs = PATIENCE_MS): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, patienceMs, new Error(`no answer within ${patienceMs / 1000} s`));
  });
  try {
    return await Promise.race([call, late]);
  } catch (error) {
    if (error instanceof HostError) throw error;
    throw new HostError(`Docker could not ${what}: ${messageOf(error).trim()}`, { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return statuses.includes((error as { statusCode?: number }).statusCode ?? 0);
}

function unreachable(error: unknown): HostError {
  const cause = (error as Error).cause ?? error;
  const cure =
    codeOf(cause) === "EACCES"
      ? "Join the group that owns the socket, usually docker."
      : "Start one (on Debian, from the package docker.io), or point DOCKER_HOST at one.";
  const where = process.env.DOCKER_HOST || "its usual socket";
  return new HostError(`no Docker engine answers at ${where} (${messageOf(cause)}). ${cure}`);
}

/** @throws HostError unless an engine answers that can run this host's programs, as the agent is made of them. */
export async function connectToEngine(): Promise<Docker> {
  if (process.platform !== "linux") {
    throw new HostError("the docker runtime copies this host's Node into Linux containers. Run failsilent on Linux.");
  }
  const reach = async (): Promise<[Docker, Docker.DockerVersion]> => {
    const docker = new Docker();
    return [docker, await engineCall("be reached", docker.version(), 10_000)];
  };
  const [docker, { Os, Arch }] = await reach().catch((error: unknown) => {
    throw unreachable(error);
  });
  const ownArch = ENGINE_ARCHITECTURES[process.arch] ?? process.arch;
  if (Os !== "linux" || Arch !== ownArch) {
    throw new HostError(
      `the Docker engine runs ${Os}/${Arch}, but this host is linux/${ownArch}. Use one that matches.`,
    );
  }
  return docker;
}

/** Removes what carries the label. What is gone already, or is going, is no failure. */
export async function removeLabelled(docker: Docker, label: string): Promise<void> {
  const filters = { label: [label] };
  const ignoreGone = (error: unknown): void => {
    if (!hasStatus(error, 404)) throw error;
  };
  const removeContainer = async (id: string): Promise<void> => {
    const container = docker.getContainer(id);
    await container.remove({ force: true, v: true }).catch(async (error: unknown) => {
      if (hasStatus(error, 409)) await container.wait({ condition: "removed" }).catch(ignoreGone);
      else ignoreGone(error);
    });
  };
  const removeAll = async (): Promise<void> => {
    const containers = await docker.listContainers({ all: true, filters });
    await Promise.all(containers.map(({ Id }) => removeContainer(Id)));
    const networks = await docker.listNetworks({ filters });
    await Promise.all(networks.map(({ Id }) => docker.getNetwork(Id).remove().catch(ignoreGone)));
    const { Volumes } = await docker.listVolumes({ filters });
    await Promise.all((Volumes ?? []).map(({ Name }) => docker.getVolume(Name).remove().catch(ignoreGone)));
  };
  await engineCall(`remove what is labelled ${label}`, removeAll());
}
