import { DatagramPort, requireOneDatagram } from "../kit/datagram-port.js";
import type { Environment } from "../kit/environment.js";
import { mergeUnstable } from "../view-synchronous/merge-unstable.js";
import { unstableFields } from "../view-synchronous/messages.js";
import { SynchronousStack } from "../view-synchronous/synchrony/synchronous-stack.js";
import { type Datagram, totalCodec } from "./messages.js";
import { settingsOf } from "./settings.js";
import { Total } from "./total.js";
import { ViewChangeMeter } from "./view-change-meter.js";
import { linkIn, wasSentIn } from "./view-tag.js";

/** TOTAL on datagrams, above the membership of `view-synchronous`, on whose streams it sends nothing. */
export class JavaGroupsTotal extends SynchronousStack<Record<never, never>, typeof unstableFields, Total> {
  private readonly meter: ViewChangeMeter;

  constructor(env: Environment) {
    const settings = settingsOf(env);
    const meter = new ViewChangeMeter(env);
    const port = new DatagramPort(env, "total", totalCodec, (datagram) => this.onDatagram(datagram));
    super(env, {
      table: {},
      unstableFields,
      merge: mergeUnstable,
      blocks: settings.isFlushed,
      create: (scope) => new Total(scope, linkIn(scope.view, env, port), settings, meter),
    });
    this.meter = meter;
  }

  override start(): void {
    this.meter.start();
    super.start();
  }

  override onBroadcast(id: string, payload: Buffer): void {
    requireOneDatagram({ id, payload });
    super.onBroadcast(id, payload);
  }

  private onDatagram(datagram: Datagram): void {
    this.withProtocol((total, view) => {
      if (wasSentIn(view, datagram)) total.onMessage(datagram.from, datagram);
    });
  }
}
