import { once } from "node:events";
import { execa } from "execa";
import { Random } from "../../campaign/random.js";
import { messageOf } from "../../errors.js";
import type { Lacks } from "../../runtime/features.js";
import { AddressSpace } from "./address-space.js";
import { drawHeapByte } from "./heap.js";
import { Injector } from "./injector.js";

export function lackingAllFlips(memory: string): Lacks {
  return { memory, tracing: "they need memory flips.", activation: "it needs memory flips." };
}

/** Writes a byte back as it was. */
function tryWriting(pid: number): void {
  const space = new AddressSpace(pid);
  try {
    const { address } = drawHeapByte(space, new Random("probe"));
    space.write(address, space.byteAt(address));
  } finally {
    space.close();
  }
}

/** Tries all that flips need on a throwaway process, which is to the injector just what a node would be. */
export async function probeMemoryFlips(node: string[], injectorCommand: string[], user?: number): Promise<Lacks> {
  const [program, ...args] = node;
  const script = "console.log(); setInterval(() => {}, 1); process.stdin.resume().on('end', process.exit)";
  const child = execa(program!, [...args, "-e", script], { extendEnv: false, uid: user, gid: user, reject: false });
  const injector = new Injector(injectorCommand);
  try {
    await Promise.race([once(child.stdout, "data"), child]);
    const lacks = await injector.selfTest(child.pid!).catch((error: unknown) => ({
      tracing: messageOf(error),
      activation: "it needs tracing.",
    }));
    tryWriting(child.pid!);
    return lacks;
  } catch (error) {
    return lackingAllFlips(
      `the kernel refuses to let us write to a child's memory (${messageOf(error)}). ` +
        "Set kernel.yama.ptrace_scope to 0 or 1, or run with CAP_SYS_PTRACE.",
    );
  } finally {
    child.kill("SIGKILL");
    await injector.close();
    await child;
  }
}
