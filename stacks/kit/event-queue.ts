import { Queue } from "./queue.js";

/** Runs one node's handlers so that they never overlap. */
export class EventQueue {
  private readonly deferred = new Queue<() => void>();

  defer(handler: () => void): void {
    this.deferred.push(handler);
  }

  /** Handles an event from outside, then all that it causes within the node. */
  run(handler: () => void): void {
    handler();
    for (let next = this.deferred.shift(); next; next = this.deferred.shift()) next();
  }
}
