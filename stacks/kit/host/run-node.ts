import type { InitLine, LineToNode } from "../../../harness/adapters/node-protocol.js";
import { Halt, type Stack, type StackFactory } from "../environment.js";
import { BlockingOutput } from "./blocking-output.js";
import { LineReader } from "./line-reader.js";
import { LineWriter } from "./line-writer.js";
import { SocketEnvironment } from "./socket-environment.js";

const STDOUT = 1;
const STDERR = 2;

/** Makes this process a node of the stack, speaking the stdio node protocol until its input ends. */
export function runNode(createStack: StackFactory): void {
  const output = new LineWriter(new BlockingOutput(STDOUT));
  const errors = new BlockingOutput(STDERR);
  const input = new LineReader(onLines, () => exit(0));
  let running: { env: SocketEnvironment; stack: Stack } | undefined;
  let initialised = false;
  /** Lines that came while the ports were being opened. */
  const early: LineToNode[] = [];

  // A node that lost one module but still sent heartbeats would be waited for for ever.
  process.on("uncaughtException", (error) =>
    exit(1, error instanceof Halt ? error.message : (error.stack ?? `${error}`)),
  );

  function log(text: string): void {
    errors.write(`${text}\n`);
  }

  function exit(code: number, reason?: string): void {
    try {
      if (reason !== undefined) log(`exiting: ${reason}`);
      output.flush();
    } finally {
      process.exit(code);
    }
  }

  async function start(init: InitLine): Promise<void> {
    const env = new SocketEnvironment(init, { output, log, setInputOpen: (open) => input.setOpen(open) });
    const stack = createStack(env);
    await env.listening();
    output.write({ type: "ready" });
    env.dispatch(() => stack.start());
    running = { env, stack };
    onLines(early.splice(0));
  }

  function obey(env: SocketEnvironment, stack: Stack, line: LineToNode): void {
    if (line.type === "broadcast")
      stack.onBroadcast(
        line.id,
        Buffer.from(line.payload),
        line.commutes,
        line.to && env.indicesOf(line.to),
        line.group,
      );
    else if (line.type === "clock") env.setClock(line);
    else if (line.type === "invoke" && stack.onInvoke) stack.onInvoke(line);
    else if (line.type === "join" && stack.onJoin) stack.onJoin(line.group);
    else if (line.type === "leave" && stack.onLeave) stack.onLeave(line.group);
    else if (line.type === "misbehave" && stack.onMisbehave) stack.onMisbehave(line.as);
    else log(`ignored a line of the type ${line.type}`);
  }

  function onLines(lines: LineToNode[]): void {
    if (running) {
      const { env, stack } = running;
      env.dispatch(() => {
        for (const line of lines) obey(env, stack, line);
      });
      return;
    }
    for (const line of lines) {
      if (initialised) early.push(line);
      else if (line.type === "init") void start(line);
      else throw new Halt(`the first line must be init, not ${line.type}`);
      initialised = true;
    }
  }
}
