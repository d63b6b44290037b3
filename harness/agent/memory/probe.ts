import { once } from "node:events";
import { execa } from "execa";
import { Random } from "../../campaign/random.js";
import { messageOf } from "../../errors.js";
import { AddressSpace } from "./address-space.js";
import { drawHeapByte } from "./heap.js";

/** Flips a bit in a throwaway process. Resolves to the cause and the cure if that fails. */
export async function probeMemoryFlips(node: string[], user?: number): Promise<string | undefined> {
  if (process.platform !== "linux") return "they need Linux's /proc. Run the campaign on Linux.";
  const [program, ...args] = node;
  const script = "console.log(); process.stdin.resume()";
  const child = execa(program!, [...args, "-e", script], { extendEnv: false, uid: user, gid: user, reject: false });
  try {
    await Promise.race([once(child.stdout, "data"), child]);
    // Stopped, the process never gets to run on the flipped bit.
    child.kill("SIGSTOP");
    const space = new AddressSpace(child.pid!);
    try {
      const place = drawHeapByte(space, new Random("probe"));
      if (!place) throw new Error("/proc/PID/pagemap shows no resident page");
      space.flip(place.address, 0);
    } finally {
      space.close();
    }
    return undefined;
  } catch (error) {
    return (
      `the kernel refuses to let us write to a child's memory (${messageOf(error)}). ` +
      "Set kernel.yama.ptrace_scope to 0 or 1, or run with CAP_SYS_PTRACE."
    );
  } finally {
    child.kill("SIGKILL");
    await child;
  }
}
