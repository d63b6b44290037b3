import { type Environment, Halt, type NodeIndex, type Stack, type StackFactory } from "../../kit/environment.js";
import { choiceParam } from "../../kit/params.js";
import { decodeValue, encodeValue } from "../../kit/wire/fields.js";
import type { Group, GroupListener, View } from "../group-service.js";
import { reportInstall } from "../install-line.js";
import { Site } from "../site.js";
import { Activator } from "./activator.js";
import type { Application, Multicast } from "./application.js";
import { Chat } from "./chat/chat.js";
import { Worker } from "./computation/worker.js";
import { anyMessage } from "./messages.js";

type ApplicationClass = new (env: Environment, multicast: Multicast) => Application;

const APPLICATIONS: Record<string, ApplicationClass | null> = {
  none: null,
  activator: Activator,
  chat: Chat,
  computation: Worker,
};

/** The stack of the application that the parameters name, or else the `bare` one. */
export function withApplication(bare: StackFactory): StackFactory {
  return (env) => {
    const chosen = choiceParam(env, "application", APPLICATIONS);
    return chosen ? new ApplicationStack(env, chosen) : bare(env);
  };
}

const oneFixedGroup = (): Halt =>
  new Halt("an application runs in one group of all nodes. Drop the groups, joins and leaves, or the application");

/** Views and the load's deliveries are reported as without an application, so the group's own claims are checked too. */
class ApplicationStack implements Stack, GroupListener {
  private readonly site: Site;
  private readonly application: Application;
  private group: Group | undefined;

  constructor(
    private readonly env: Environment,
    Chosen: ApplicationClass,
  ) {
    if (env.groups || env.firstMembers.length < env.nodes.length) throw oneFixedGroup();
    if (env.params.agreement === "weak") {
      throw new Halt("an application counts on what the survivors of a view have delivered. Set agreement to strong");
    }
    this.site = new Site(env);
    this.application = new Chosen(env, (message) => this.group!.multicast(encodeValue(anyMessage, message)));
  }

  start(): void {
    this.site.start();
    this.group = this.site.join("application", this);
    this.application.start?.();
  }

  onBroadcast(id: string, payload: Buffer): void {
    this.application.onBroadcast(id, payload);
  }

  onLeave(): void {
    throw oneFixedGroup();
  }

  onView(view: View): void {
    reportInstall(this.env, view);
    this.application.onView(view);
  }

  onMessage(from: NodeIndex, bytes: Buffer): void {
    const message = decodeValue(anyMessage, bytes, this.env.nodes.length);
    if ("id" in message) this.env.deliver(message.id, message.payload);
    this.application.onMessage(from, message);
  }
}
