import type { Request } from "../../harness/adapters/node-protocol.js";
import { ALGORITHMS } from "../fortika/consensus/algorithms.js";
import { sealedPacking } from "../fortika/hardening/sealed-packing.js";
import { requireMajorityLeft } from "../fortika/majority-left.js";
import { Ordering } from "../fortika/ordering.js";
import { Counters } from "../kit/counters.js";
import type { Environment, NodeIndex, Stack } from "../kit/environment.js";
import { forwardingTo } from "../kit/forwarding.js";
import { majorityOf, refuseRestart } from "../kit/group.js";
import { choiceParam, positiveParam } from "../kit/params.js";
import { SendWindow } from "../kit/send-window.js";
import { Transport, type TransportListener } from "../kit/transport.js";
import { decodeValue, encodeValue } from "../kit/wire/fields.js";
import { checksummed } from "../kit/wire/protection.js";
import { GenericBroadcast } from "./generic-broadcast.js";
import { MessageStore } from "./message-store.js";
import { closingField, genericCodec, type Message, type MessageNamed } from "./messages.js";
import { ActiveReplication } from "./replication/active.js";
import { objectionTo } from "./replication/bank.js";
import { Clients } from "./replication/clients.js";
import { PassiveReplication } from "./replication/passive.js";
import type { Replication, ReplicationServices } from "./replication/replication.js";

const REPLICATIONS: Record<string, new (env: Environment, services: ReplicationServices) => Replication> = {
  active: ActiveReplication,
  passive: PassiveReplication,
};

/** A node has about one closing under way, so atomic broadcast needs no flow control and its batches never fill. */
const CLOSING_LIMITS = { batchBytes: 65_536, windowBytes: Infinity };

/** Builds the modules and routes events between them: replication, on generic broadcast, on atomic broadcast. */
export class GenericStack implements Stack, TransportListener<Message> {
  private readonly transport: Transport<Message>;
  private readonly window: SendWindow;
  private readonly store: MessageStore;
  private readonly ordering: Ordering;
  private readonly generic: GenericBroadcast;
  private readonly clients: Clients;
  private readonly replication: Replication;
  /** Only the node that proposes counts, so that the sum over all nodes is the group's figure. */
  private readonly counters: Counters<"instances">;

  constructor(private readonly env: Environment) {
    refuseRestart(env);
    this.counters = new Counters(env, ["instances"]);
    const policy = { codec: genericCodec, protection: checksummed, quorum: majorityOf(env) };
    this.transport = new Transport(env, policy, this);
    const { channel, detector } = this.transport;
    const retainBytes = positiveParam(env, "retainBytes");
    this.window = new SendWindow(env, positiveParam(env, "windowBytes"));
    this.clients = new Clients(env, this.window);
    this.replication = new (choiceParam(env, "replication", REPLICATIONS))(env, {
      channel,
      detector,
      clients: this.clients,
      rbcast: (command) => this.broadcastCommand(command, true),
      abcast: (command) => this.broadcastCommand(command, false),
    });
    this.store = new MessageStore(env, channel, detector, retainBytes);
    this.generic = new GenericBroadcast(env, {
      channel,
      detector,
      store: this.store,
      abcast: (closing) => this.ordering.broadcast.onBroadcast("", encodeValue(closingField, closing)),
      deliver: (message) => this.onDeliver(message),
    });
    this.ordering = new Ordering(
      this.replication.hasRoles ? { ...forwardingTo(env), setRole: () => {} } : env,
      { Algorithm: choiceParam(env, "consensus", ALGORITHMS), retainBytes, packing: sealedPacking, ...CLOSING_LIMITS },
      {
        channel,
        detector,
        deliver: (_, payload) => this.generic.onClosing(decodeValue(closingField, payload, env.nodes.length)),
        onProposal: () => this.counters.add("instances"),
      },
    );
  }

  start(): void {
    this.counters.start();
    this.transport.start();
    this.ordering.broadcast.start();
    this.replication.start?.();
  }

  onBroadcast(id: string, payload: Buffer, commutes = false): void {
    this.window.onBroadcast(payload);
    this.store.broadcast({ id, payload, commutes, internal: false });
  }

  onInvoke({ id, f, key, value }: Request): void {
    const request = { id, f, key, value };
    const reason = objectionTo(request);
    if (reason) {
      this.env.report({ type: "complete", id, outcome: "failed", reason });
      return;
    }
    this.clients.admit(request);
    this.replication.submit(request);
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "suspects") this.store.onSuspects(from, message);
    if (message.type === "gbcast") this.generic.onGbcast(message);
    else if (message.type === "gack" || message.type === "check") this.generic.onVote(from, message);
    else if (message.type === "request") this.replication.onRequest?.(message);
    else this.ordering.onMessage(from, message);
  }

  onSuspicionChange(): void {
    this.ordering.onSuspicionChange();
    this.generic.onSuspicionChange();
    this.replication.onSuspicionChange?.();
  }

  onDrain(): void {
    this.ordering.broadcast.onDrain();
    this.store.onDrain();
  }

  onGaveUp(peer: NodeIndex): void {
    this.ordering.decisions.onGaveUp(peer);
    this.store.onGaveUp(peer);
    requireMajorityLeft(this.env, this.transport.channel);
  }

  private broadcastCommand(command: unknown, commutes: boolean): void {
    this.store.broadcast({ id: "", payload: Buffer.from(JSON.stringify(command)), commutes, internal: true });
  }

  private onDeliver({ origin, id, payload, internal }: MessageNamed<"gbcast">): void {
    if (internal) {
      this.replication.onDeliver(JSON.parse(payload.toString()));
      return;
    }
    this.env.deliver(id, payload);
    if (origin === this.env.self) this.window.onOwnDelivery(payload);
  }
}
