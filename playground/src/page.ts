// What the four views share.

import type { State } from "./address";
import type { Editor } from "./editor";
import type { Program } from "./protocol";
import type { Python } from "./python";

export interface Page {
  /** Its texts and breakpoints may lag behind the editors. */
  state: State;
  editor: Editor;
  /** One worker answers about the text, so that it goes on doing so while the other runs it. */
  analyst: Python;
  runner: Python;
  program(): Program;
  input(): string;
  addInput(lines: string): void;
  /** The state has changed, and so must the address. */
  save(): void;
  /** Ends whatever any view is running, so that another run can start. */
  makeWay(): void;
}
