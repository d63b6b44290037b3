import type { Environment } from "./environment.js";

/** The application's input, for flow control that works out after each event whether it should be open. */
export class InputGate {
  /** Within a view's scope nobody knows how the view before left it, so `isOpen` is undefined there. */
  constructor(
    private readonly env: Environment,
    private isOpen: boolean | undefined,
  ) {}

  set(isOpen: boolean): void {
    if (isOpen === this.isOpen) return;
    this.isOpen = isOpen;
    this.env.setInputOpen(isOpen);
  }
}
