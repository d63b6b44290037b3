import type { Socket } from "node:net";
import type { Stream, StreamHandler } from "../environment.js";

/** A TCP socket as a `Stream`. All writes of one turn of the event loop leave in one system call. */
export class SocketStream implements Stream {
  private closedHere = false;

  constructor(private readonly socket: Socket) {
    socket.setNoDelay(true);
    // Every error is followed by "close", which is all that a protocol needs to know.
    socket.on("error", () => {});
  }

  attach(handler: StreamHandler, dispatch: (event: () => void) => void): void {
    this.socket.on("data", (bytes) => {
      if (!this.closedHere) dispatch(() => handler.onData(bytes));
    });
    this.socket.on("close", () => {
      if (!this.closedHere) dispatch(() => handler.onClose());
    });
  }

  write(bytes: Buffer): void {
    if (!this.socket.writable) return;
    if (this.socket.writableCorked === 0) {
      this.socket.cork();
      setImmediate(() => this.socket.uncork());
    }
    this.socket.write(bytes);
  }

  close(): void {
    this.closedHere = true;
    this.socket.destroy();
  }
}
