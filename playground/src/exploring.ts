// The view "Explore": the explorer's own page in a frame, which is sent each version of the program.

import type { ViewUpdate } from "@codemirror/view";
import { element, find } from "./dom";
import type { Page } from "./page";
import { failureElement } from "./problems";
import { Stopped, coalesced } from "./python";
import { currentTheme, setTheme } from "./theme";

const FIRST_PLACE = "panes=ssa,cfg";
// Diagnostics come first, and the stages once the typing pauses.
const PAUSE = 200;
// After so long, compiling a program that has changed since is not worth waiting for.
const PATIENCE = 2500;
// The parts of the stages that a program with errors lacks.
const CODE = ["ir", "plans", "tac"];

type Stages = Record<string, unknown>;

export class Exploring {
  #page: Page;
  #frame = find<HTMLIFrameElement>("#explore iframe");
  #notice = find("#explore .notice");
  #loaded: Promise<unknown> | null = null;
  #timer = 0;
  #isAsking = false;
  #isCurrent = false;
  /** The code of the latest version without errors. */
  #code: Stages = {};

  constructor(page: Page) {
    this.#page = page;
    addEventListener("message", ({ source, data: { place, line } }) => {
      if (source !== this.#frame.contentWindow || page.state.view !== "explore") return;
      if (place === undefined)
        return page.editor.highlight([["followed", line]], !page.editor.view.hasFocus);
      if (!this.#isCurrent) return;
      // The theme is the reader's own, and no part of a link.
      const theme = new URLSearchParams(place).get("theme");
      if (theme && theme !== currentTheme()) setTheme(theme);
      page.state.explorer = place.replace(/&theme=\w+/, "");
      page.save();
    });
    addEventListener("themechange", () => this.#tell({ theme: currentTheme() }));
  }

  /** For another program. */
  reset() {
    this.#code = {};
    this.refresh();
  }

  /** The program or its options have changed. */
  refresh(pause = 0) {
    this.#isCurrent = false;
    find("#explore").ariaBusy = "true";
    clearTimeout(this.#timer);
    if (this.#isAsking && this.#page.analyst.busyFor > PATIENCE) this.#page.analyst.restart();
    this.#timer = setTimeout(() => this.show(), pause);
  }

  /** The followed line moves with its text, and goes where the cursor is put. */
  follow({ docChanged, selectionSet, changes, startState, state }: ViewUpdate) {
    const { state: shared } = this.#page;
    if (docChanged) {
      shared.explorer = shared.explorer.replace(/(?<=&line=)\d+/, (line) => {
        const { from } = startState.doc.line(
          Math.max(1, Math.min(Number(line), startState.doc.lines)),
        );
        return String(state.doc.lineAt(changes.mapPos(from, 1)).number);
      });
      this.refresh(PAUSE);
    } else if (selectionSet && shared.view === "explore") {
      const line = state.doc.lineAt(state.selection.main.head).number;
      if (this.#isCurrent) this.#tell({ line });
    }
  }

  show = coalesced(async () => {
    const page = this.#page;
    if (page.state.view !== "explore" || this.#isCurrent) return;
    const program = page.program();
    if (program.language === "tac") {
      return this.#finish(
        "The explorer shows how a source program becomes TAC. For TAC itself, use Step.",
      );
    }
    this.#loaded ??= new Promise((resolve) => {
      this.#frame.addEventListener("load", resolve);
      this.#frame.src = BUILT.explorer;
    });
    try {
      this.#isAsking = true;
      const stages = await page.analyst
        .ask<Stages>({ kind: "explore", program })
        .finally(() => (this.#isAsking = false));
      await this.#loaded;
      if (JSON.stringify(program) !== JSON.stringify(page.program())) return;
      if (stages.reason === "refused") return this.#finish("The program cannot be read.");
      const place = page.state.explorer || FIRST_PLACE;
      this.#tell({ program: this.#withCode(stages), place, theme: currentTheme() });
      this.#finish(null);
    } catch (error) {
      if (error instanceof Stopped) throw error;
      this.#finish(failureElement(error));
    }
  });

  /** Half of all edits leave errors, and the panes must not go blank at each. */
  #withCode(stages: Stages): Stages {
    const names = [...CODE, ...(stages.ownOutputs as string[])];
    if (!("ir" in stages)) return { ...this.#code, ...stages, stale: Object.keys(this.#code) };
    this.#code = Object.fromEntries(names.map((name) => [name, stages[name]]));
    return stages;
  }

  #finish(notice: Node | string | null) {
    this.#notice.replaceChildren(element("div", "", notice ?? ""));
    this.#notice.hidden = notice === null;
    this.#frame.inert = notice !== null;
    this.#isCurrent = true;
    find("#explore").ariaBusy = "false";
  }

  #tell(message: object) {
    this.#frame.contentWindow?.postMessage(message, "*");
  }
}
