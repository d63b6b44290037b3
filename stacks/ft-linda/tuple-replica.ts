import { crc32 } from "node:zlib";
import type { Operation, Replica } from "../consul/application.js";
import { type Environment, Halt, type NodeIndex } from "../kit/environment.js";
import { execute, type Reply, type Request } from "./execute.js";
import { type Entry, StableSpaces } from "./stable-spaces.js";
import { MAIN, type Tuple } from "./statement.js";

/** How many statements pass between two reports of the state. */
const REPORT_EVERY = 16;

interface Submitted extends Request {
  id: string;
  host: NodeIndex;
}

interface Snapshot {
  position: number;
  failures: number;
  parked: Submitted[];
  nextSerial: number;
  entries: Entry[];
}

/** The state machine that every host runs: the stable spaces, and the statements that wait for a tuple. */
export class TupleReplica implements Replica {
  private spaces = new StableSpaces();
  /** In the order of their arrival. */
  private parked: Submitted[] = [];
  /** Counts statements and changes of view. */
  private position = 0;
  private failures = 0;

  constructor(
    private readonly env: Environment,
    initial: Tuple[],
    private readonly onOwnReply: (id: string, reply: Reply) => void,
  ) {
    for (const tuple of initial) this.spaces.deposit(MAIN, tuple);
  }

  get digest(): string {
    const waiting = crc32(this.parked.map(({ id }) => id).join());
    return `${this.spaces.checksum.toString(16)}:${waiting.toString(16)}`;
  }

  apply({ id, payload }: Operation, host: NodeIndex): void {
    const request: Submitted = { ...(JSON.parse(payload.toString()) as Request), id, host };
    const { nextSerial } = this.spaces;
    if (!this.attempt(request)) this.parked.push(request);
    else if (this.spaces.nextSerial > nextSerial) this.wake();
    if (++this.position % REPORT_EVERY === 0) this.reportState();
  }

  /** A dead host's statement that stayed parked could swallow a tuple after the monitors have done their work. */
  onViewChange(failed: NodeIndex[]): void {
    this.parked = this.parked.filter(({ host }) => !failed.includes(host));
    for (const host of failed) this.spaces.deposit(MAIN, ["failure", ++this.failures, this.env.nodes[host]!]);
    this.wake();
    this.position++;
    this.reportState();
  }

  /** Its failure tuple is out, and its work handed on. To stop makes that true. */
  onEvicted(): void {
    throw new Halt("the other hosts have declared this one failed; raise suspectMs if it was only slow");
  }

  snapshot(): Buffer {
    const { position, failures, parked, spaces } = this;
    const state: Snapshot = { position, failures, parked, nextSerial: spaces.nextSerial, entries: spaces.entries };
    return Buffer.from(JSON.stringify(state));
  }

  restore(snapshot: Buffer): void {
    const state = JSON.parse(snapshot.toString()) as Snapshot;
    this.spaces = new StableSpaces(state.nextSerial, state.entries);
    this.parked = state.parked;
    this.position = state.position;
    this.failures = state.failures;
    this.reportState();
  }

  private attempt(request: Submitted): boolean {
    const reply = execute(request, this.spaces);
    if (reply && request.host === this.env.self) this.onOwnReply(request.id, reply);
    return reply !== undefined;
  }

  /** Oldest first. One that runs may deposit what an older one waits for, so the search then starts over. */
  private wake(): void {
    for (;;) {
      const woken = this.parked.findIndex((request) => this.attempt(request));
      if (woken < 0) return;
      this.parked.splice(woken, 1);
    }
  }

  private reportState(): void {
    this.env.report({ type: "record", kind: "state", data: { position: this.position, digest: this.digest } });
  }
}
