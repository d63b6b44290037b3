import type { Request } from "../../harness/adapters/node-protocol.js";
import { CallServer } from "../kit/call-server.js";
import { type Environment, Halt, type NodeIndex, type Stack } from "../kit/environment.js";
import { refuseRestart } from "../kit/group.js";
import { choiceParam } from "../kit/params.js";
import { allReplies, Client, equalReplies, firstReply } from "./client.js";
import { failureModelOf, requireEnoughServers } from "./failure-models.js";
import { Links, type LinksListener } from "./links/links.js";
import { honest, type Outlets } from "./links/outlets.js";
import { Membership } from "./membership.js";
import type { Call, Message } from "./messages.js";
import { stagesFor, usesAgreement } from "./ordering/orderings.js";
import { signedCall } from "./ordering/proposals.js";
import type { Stage } from "./ordering/stage.js";
import { type SignatureScheme, type Signatures, unsigned } from "./signatures.js";

/** The composite protocol of one node: a client, and at a server the stages from a request to its execution. */
export class GroupRpc implements Stack, LinksListener {
  readonly signatures: Signatures;
  private readonly membership: Membership;
  private readonly links: Links;
  private readonly client: Client;
  private readonly stages: Stage[];
  private reportedServers: readonly NodeIndex[] | undefined;

  constructor(
    private readonly env: Environment,
    scheme: SignatureScheme,
    outlets: Outlets = honest,
  ) {
    refuseRestart(env);
    const model = failureModelOf(env);
    const signatures = model.isSigned ? scheme(env) : unsigned;
    const membership = new Membership(env, model, signatures);
    const network = new Links(env, { model, membership, signatures, outlets }, this);
    [this.signatures, this.membership, this.links] = [signatures, membership, network];

    const awaited = choiceParam(env, "replies", { all: allReplies, first: firstReply });
    const seal = usesAgreement(env, model) ? (call: Call) => signedCall(signatures, call) : (call: Call) => call;
    this.client = new Client(env, network, model.comparesReplies ? equalReplies(model.faulty + 1) : awaited, seal);

    const server = new CallServer(env);
    const stages = stagesFor(env, { model, network, membership, signatures }, (call) => {
      const result = JSON.stringify(server.execute(call));
      network.send([call.client], { type: "reply", sequence: call.sequence, result });
    });
    this.stages = env.servers.includes(env.self) ? stages : [];
    requireEnoughServers(env, model);
  }

  start(): void {
    this.reportServers();
    this.links.start();
    for (const stage of this.stages) stage.start?.();
  }

  onBroadcast(): void {
    throw new Halt("group-rpc takes calls and no broadcasts; use the workload calls");
  }

  onInvoke(request: Request): void {
    const { id, f } = request;
    if (f !== "group-call") this.client.onInvoke(request);
    else this.env.report({ type: "complete", id, outcome: "failed", reason: "group-rpc has no internal calls" });
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "reply") this.client.onReply(from, message);
    else if (message.type === "request") {
      if (message.call.client === from) this.stages[0]?.onCall(message.call);
    } else if (this.env.servers.includes(from)) for (const stage of this.stages) stage.onMessage?.(from, message);
  }

  onLoss(): void {
    this.reportServers();
    for (const stage of this.stages) stage.onLoss?.();
    this.client.onLoss();
  }

  private reportServers(): void {
    const { servers } = this.membership;
    if (this.stages.length === 0 || servers === this.reportedServers) return;
    this.reportedServers = servers;
    this.env.report({ type: "record", kind: "servers", data: servers.map((server) => this.env.nodes[server]!) });
  }
}
