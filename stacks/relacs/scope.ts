import type { Environment, NodeIndex } from "../kit/environment.js";
import type { SendWindow } from "../kit/send-window.js";
import type { GroupListener, View } from "./group-service.js";
import type { Links } from "./links.js";
import type { Sent } from "./messages.js";
import type { Reachability } from "./reachability.js";

/** What a site lends to its member of one group. */
export interface GroupScope {
  readonly env: Environment;
  readonly group: string;
  readonly listener: GroupListener;
  readonly isStrong: boolean;
  readonly links: Links;
  readonly reachability: Reachability;
  readonly window: SendWindow;
  /** The latest announcement of each peer within reach. */
  readonly announced: Map<NodeIndex, Sent<"announce">>;
  /** A fresh id, with a number above `after` and above all that this site has issued. */
  nameView(after: number): Pick<View, "id" | "number">;
}

/** What the modules of one view share. */
export interface ViewScope extends GroupScope {
  readonly view: View;
  /** The fields that put a message in this view. */
  readonly tag: { group: string; view: string };
}
