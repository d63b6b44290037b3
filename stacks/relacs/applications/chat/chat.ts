import { crc32 } from "node:zlib";
import type { Environment, NodeIndex } from "../../../kit/environment.js";
import { countParam } from "../../../kit/params.js";
import type { View } from "../../group-service.js";
import { type Application, type Multicast, note, processesIn, processName, type Records } from "../application.js";
import type { Message } from "../messages.js";
import { Thread } from "./thread.js";

type Line = Records["output"];

/** A chat whose threads are each in causal order within a partition. The load is lines. */
export class Chat implements Application {
  private readonly self: string;
  private readonly threadsEach: number;
  private readonly threads = new Map<string, Thread<Line>>();
  private opened = 0;
  private members: readonly NodeIndex[];
  private users: string[];
  /** The members whose vectors are yet to come. */
  private awaited = new Set<NodeIndex>();

  constructor(
    private readonly env: Environment,
    private readonly multicast: Multicast,
  ) {
    this.self = processName(env, env.self, env.incarnation);
    this.threadsEach = countParam(env, "threads", 1);
    this.members = [env.self];
    this.users = [this.self];
  }

  onBroadcast(id: string, payload: Buffer): void {
    const thread = this.chooseThread(id);
    note(this.env, "said", { id, thread, digest: crc32(payload) });
    this.multicast({ type: "line", id, payload, thread, stamp: this.thread(thread).stamp() });
  }

  onView(view: View): void {
    const { members, survivors } = view;
    this.members = members;
    this.users = processesIn(this.env, view);
    note(this.env, "company", { present: this.users, survivors: survivors.map((member) => this.userAt(member)) });
    for (const thread of this.threads.values()) thread.onView(this.users);

    const hasNewcomers = survivors.length < members.length;
    this.awaited = new Set(hasNewcomers ? members : []);
    this.showRole();
    if (!hasNewcomers) return;
    const threads = Array.from(this.threads, ([thread, { vector }]) => ({ thread, vector }));
    this.multicast({ type: "vectors", threads });
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "line") {
      const { id, payload, thread, stamp } = message;
      this.output(this.thread(thread).onLine(this.userAt(from), stamp, { id, thread, digest: crc32(payload) }));
    } else if (message.type === "vectors") {
      for (const { thread, vector } of message.threads) this.output(this.thread(thread).onVector(vector));
      this.awaited.delete(from);
      this.showRole();
    }
  }

  /** By the line's id: any thread that this user knows, or a new one while it may open more. */
  private chooseThread(id: string): string {
    const known = [...this.threads.keys()];
    const choices = known.length + (this.opened < this.threadsEach ? 1 : 0);
    return known[crc32(id) % choices] ?? `${this.self}/${++this.opened}`;
  }

  private thread(name: string): Thread<Line> {
    if (!this.threads.has(name)) this.threads.set(name, new Thread(this.self, this.users));
    return this.threads.get(name)!;
  }

  private userAt(member: NodeIndex): string {
    return this.users[this.members.indexOf(member)]!;
  }

  private output(lines: Line[]): void {
    for (const line of lines) note(this.env, "output", line);
  }

  private showRole(): void {
    this.env.setRole(this.awaited.size > 0 ? "reconciling" : null);
  }
}
