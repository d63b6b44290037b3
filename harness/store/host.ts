import { arch, availableParallelism, cpus, platform, release, totalmem } from "node:os";
import { packageVersion } from "../package-files.js";

/** The machine that ran the controller. It holds no names, so a run can be shared. */
export interface Host {
  platform: string;
  kernel: string;
  arch: string;
  cpu: string;
  cores: number;
  memoryBytes: number;
  node: string;
  failsilent: string;
}

export function describeHost(): Host {
  return {
    platform: platform(),
    kernel: release(),
    arch: arch(),
    cpu: cpus()[0]?.model ?? "unknown",
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    node: process.versions.node,
    failsilent: packageVersion(),
  };
}
