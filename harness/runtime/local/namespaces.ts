import { execa } from "execa";
import { findProgram } from "../host-programs.js";

export type Confinement = { wrapper: string[] } | { lack: string };

const OWN_PROCESSES = ["--pid", "--fork", "--kill-child", "--mount-proc"];

/**
 * Finds the strongest `unshare` that this kernel allows. A network namespace keeps lanes' ports apart and a damaged
 * process off the network; a PID namespace also ends every node with its lane, however the lane ends.
 */
export async function findConfinement(): Promise<Confinement> {
  if (process.platform !== "linux") return { lack: "only Linux has network namespaces." };
  const unshare = findProgram("unshare");
  if (!unshare) return { lack: "the program unshare is missing. Install util-linux." };
  const asUser = ["--user", "--map-root-user"];
  let complaint = "";
  for (const identity of process.getuid?.() === 0 ? [[], asUser] : [asUser]) {
    for (const processes of [OWN_PROCESSES, []]) {
      const flags = [...identity, "--net", ...processes];
      const { failed, stderr } = await execa(unshare, [...flags, unshare, "--version"], {
        reject: false,
        timeout: 10_000,
      });
      if (!failed) return { wrapper: [unshare, ...flags] };
      complaint = stderr;
    }
  }
  return {
    lack:
      `the kernel refuses a network namespace (${complaint}). Allow unprivileged user namespaces ` +
      "(on Ubuntu: sysctl kernel.apparmor_restrict_unprivileged_userns=0), or use --runtime docker.",
  };
}
