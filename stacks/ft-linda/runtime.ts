import { Consul } from "../consul/consul.js";
import { StableTotalOrder } from "../consul/total-order.js";
import { Counters } from "../kit/counters.js";
import { type Environment, Halt } from "../kit/environment.js";
import { forwardingTo } from "../kit/forwarding.js";
import { execute, type Reply, type Request } from "./execute.js";
import { StableSpaces } from "./stable-spaces.js";
import { type Linda, type Outcome, SCRATCH, type Scratch, type Statement, spacesOf, type Tuple } from "./statement.js";
import { TupleReplica } from "./tuple-replica.js";

/** One host's FT-Linda. A statement is one multicast, and its own replica answers it. */
export class Runtime implements Linda {
  private readonly consul: Consul;
  private readonly counters: Counters<"multicasts">;
  private readonly callers = new Map<string, (reply: Reply) => void>();
  private submitted = 0;

  /** Call it while the stack is being constructed. The main space begins with the `initial` tuples. */
  constructor(
    private readonly env: Environment,
    initial: Tuple[],
  ) {
    const replica = new TupleReplica(env, initial, (id, reply) => {
      this.callers.get(id)!(reply);
      this.callers.delete(id);
    });
    // Consul's views and sends are no concern of a workload of operations.
    this.consul = new Consul({ ...forwardingTo(env), report: () => {} }, replica, StableTotalOrder);
    this.counters = new Counters(env, ["multicasts"]);
  }

  start(): void {
    this.counters.start();
    this.consul.start();
  }

  run(statement: Statement, then: (outcome: Outcome) => void, scratch: Scratch = { tuples: [] }): void {
    const answer = (reply: Reply): void => {
      scratch.tuples = reply.scratch ?? scratch.tuples;
      this.env.defer(() => then(reply.outcome));
    };
    const spaces = spacesOf(statement);
    // With the scratch tuples in hand every replica can tell whether the statement aborts, so no second trip is needed.
    const request: Request = { statement, ...(spaces.includes(SCRATCH) && { scratch: scratch.tuples }) };
    if (spaces.some((space) => space !== SCRATCH)) this.submit(request, answer);
    else answer(execute(request, new StableSpaces()) ?? refusal("it would wait for ever on its own scratch space"));
  }

  private submit(request: Request, answer: (reply: Reply) => void): void {
    const id = `${this.env.nodes[this.env.self]}/${++this.submitted}`;
    try {
      this.consul.multicast({ id, payload: Buffer.from(JSON.stringify(request)), commutes: false });
    } catch (error) {
      // One that is too large for a datagram is no reason for the host to end.
      if (!(error instanceof Halt)) throw error;
      answer(refusal(error.message));
      return;
    }
    this.callers.set(id, answer);
    this.counters.add("multicasts");
  }
}

function refusal(refused: string): Reply {
  return { outcome: { refused } };
}
