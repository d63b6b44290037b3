import type { NodeIndex } from "../../kit/environment.js";
import { peersOf } from "../../kit/group.js";
import { InputGate } from "../../kit/input-gate.js";
import { Latecomers } from "../../kit/latecomers.js";
import type { Unsent } from "../../kit/membership/unsent.js";
import { isMajority, removalOf, type View, viewAfter } from "../../kit/membership/view.js";
import type { ViewModules, ViewScope } from "../../kit/membership/view-scope.js";
import type { MessageOf, MessageTable } from "../../kit/wire/codec.js";
import type { Fields, RecordOf } from "../../kit/wire/fields.js";
import { type Algorithm, Flush } from "./flush.js";
import type { Ending, FlushMessage } from "./messages.js";
import type { ProtocolDefinition, ViewProtocol } from "./view-protocol.js";

/** For this long, a first member that has yet to show up is not excluded. */
const START_UP_MS = 1000;

export interface ViewSettings {
  Algorithm: Algorithm;
  windowBytes: number;
}

type Message<Table extends MessageTable, UnstableFields extends Fields> =
  MessageOf<Table> | FlushMessage<RecordOf<UnstableFields>>;

/** One view. The protocol runs until a member wants a change; from then on all are blocked, and the view is flushed. */
export class ViewSynchrony<
  Table extends MessageTable,
  UnstableFields extends Fields,
  Protocol extends ViewProtocol<MessageOf<Table>, RecordOf<UnstableFields>>,
> implements ViewModules<Message<Table, UnstableFields>>
{
  private readonly protocol: Protocol;
  private flush: Flush<UnstableFields> | undefined;
  private isBlocked = false;
  private readonly latecomers: Latecomers;
  private readonly input: InputGate;

  constructor(
    private readonly scope: ViewScope<Message<Table, UnstableFields>>,
    private readonly definition: ProtocolDefinition<Table, UnstableFields, Protocol>,
    private readonly settings: ViewSettings,
    private readonly unsent: Unsent,
  ) {
    const { view, env, channel } = scope;
    const isBlocked = (): boolean => this.isBlocked;
    this.latecomers = new Latecomers(view.id === 1 ? view.members.keys() : []);
    this.input = new InputGate(env, undefined);
    this.protocol = definition.create({
      view,
      env,
      channel,
      windowBytes: settings.windowBytes,
      get isBlocked() {
        return isBlocked();
      },
      hasEntered: (rank) => scope.hasEntered(rank),
      onRoom: () => {
        if (unsent.next) env.defer(() => this.sendWaiting());
      },
    });
  }

  /** What was held back goes out first, so that one change after another cannot starve a sender. */
  start(): void {
    this.protocol.start();
    this.sendWaiting();
    this.review();
    this.latecomers.waitFor(START_UP_MS, this.scope.env, () => this.review());
  }

  sendWaiting(): void {
    const { unsent, protocol } = this;
    while (!this.isBlocked && unsent.next && protocol.hasRoomFor(unsent.next)) protocol.broadcast(unsent.shift());
    this.input.set(!unsent.isFull);
  }

  withProtocol(action: (protocol: Protocol, view: View) => void): void {
    // A blocked member has reported all that it will ever acknowledge in this view.
    if (this.isBlocked) return;
    action(this.protocol, this.scope.view);
    this.sendWaiting();
  }

  onMessage(from: NodeIndex, message: Message<Table, UnstableFields>): void {
    if (Object.hasOwn(this.definition.table, message.type)) {
      this.withProtocol((protocol) => protocol.onMessage(from, message as MessageOf<Table>));
    } else this.onFlushMessage(from, message as FlushMessage<RecordOf<UnstableFields>>);
  }

  onSuspicionChange(): void {
    this.review();
    this.flush?.onSuspicionChange();
  }

  onMembershipNews(): void {
    if (this.protocol.onEntered) this.withProtocol((protocol) => protocol.onEntered?.());
    this.review();
    this.flush?.onRequest();
  }

  /** The windows keep the links from filling up. */
  onDrain(): void {}

  /** The base has asked for the member's removal. */
  onGaveUp(): void {}

  private review(): void {
    this.excludeSuspects();
    // The last member has nobody to leave the group to.
    const { members } = this.scope.view;
    if (this.scope.requests().some(({ adds }) => adds || members.length > 1)) this.beginFlush();
  }

  /** A suspicion means exclusion. But a node that trusts no majority is outside the primary partition, and has no say. */
  private excludeSuspects(): void {
    const { scope } = this;
    const { members } = scope.view;
    const suspects = peersOf(scope.env).filter((rank) => scope.detector.suspects(rank));
    if (!isMajority(members.length - suspects.length, members.length)) return;
    for (const rank of suspects) {
      if (!this.latecomers.has(rank) || scope.hasEntered(rank)) scope.request(removalOf(scope.view, members[rank]!));
    }
  }

  private onFlushMessage(from: NodeIndex, message: FlushMessage<RecordOf<UnstableFields>>): void {
    if (message.type === "flush") this.beginFlush().onFlush(from, message);
    else if (message.type === "decide") this.beginFlush().onDecide(from, message.value);
    else this.beginFlush().onRoundMessage(from, message);
  }

  private beginFlush(): Flush<UnstableFields> {
    if (this.flush) return this.flush;
    const unstable = this.protocol.unstable();
    this.isBlocked = this.definition.blocks ?? true;
    this.flush = new Flush(this.scope, this.definition, this.settings.Algorithm, (ending) => this.onDecided(ending));
    this.flush.start(unstable);
    return this.flush;
  }

  private onDecided({ changes, unstable }: Ending<RecordOf<UnstableFields>>): void {
    const next = viewAfter(this.scope.view, changes);
    this.isBlocked = true;
    this.protocol.finish(unstable, next);
    this.scope.end(next);
  }
}
