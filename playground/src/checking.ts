// The view "Check my TAC".

import { lineNumbers, placeholder } from "@codemirror/view";
import { element, enable, find, onClick } from "./dom";
import { Editor } from "./editor";
import type { Page } from "./page";
import { failureElement, problemElement } from "./problems";
import type { Judgement, Refusal } from "./protocol";
import { Stopped } from "./python";

export class Checking {
  editor: Editor;
  #page: Page;
  #result = find("#verdict");
  #isChecking = false;

  constructor(page: Page) {
    this.#page = page;
    this.editor = new Editor({
      label: "Your compiler's TAC",
      parent: find("#tac"),
      list: find("#tac-problems"),
      analyst: page.analyst,
      language: () => "tac",
      extensions: [
        lineNumbers(),
        placeholder("Paste the TAC that your compiler made of the program."),
      ],
      onUpdate: ({ docChanged }) => {
        if (!docChanged) return;
        this.outdate();
        page.save();
      },
    });
    onClick("#start-check", () => this.start());
    onClick("#stop-check", () => this.stop());
  }

  async start() {
    const page = this.#page;
    page.makeWay();
    const [program, tac] = [page.program(), this.editor.text];
    if (program.language !== "c-ipl") {
      return this.#show("unsure", "Only the TAC of a C-IPL program can be checked.");
    }
    if (!tac.trim()) return this.#show("unsure", "Paste your compiler's TAC above first.");
    this.#show("checking", "Checking…");
    try {
      const request = { kind: "check", program, input: page.input(), tac } as const;
      const answer = await page.runner.ask<Judgement | Refusal>(request);
      if ("problems" in answer) {
        return this.#show(
          "unsure",
          "The program cannot be read.",
          problemElement(answer.problems[0], {}),
        );
      }
      const { isRight, verdict, explanation, warnings } = answer;
      const words = isRight
        ? "Right: the TAC does what the program says."
        : `${verdict[0].toUpperCase()}${verdict.slice(1)}.`;
      const texts = [explanation, warnings].filter(Boolean).map((text) => element("pre", "", text));
      this.#show(isRight === null ? "unsure" : isRight ? "right" : "wrong", words, ...texts);
    } catch (error) {
      if (!(error instanceof Stopped)) this.#show("unsure", "Failed.", failureElement(error));
    }
  }

  stop() {
    if (!this.#isChecking) return;
    this.#page.runner.restart();
    this.#show("unsure", "Stopped.");
  }

  /** A verdict stays to be read while its mistake is repaired, but no longer holds. */
  outdate() {
    this.stop();
    this.#result.classList.add("outdated");
  }

  /** For another program. */
  reset() {
    this.stop();
    this.#result.replaceChildren();
  }

  #show(phase: "checking" | "right" | "wrong" | "unsure", words: string, ...details: Node[]) {
    this.#isChecking = phase === "checking";
    find("#check").dataset.phase = phase;
    enable("#stop-check", this.#isChecking);
    this.#result.classList.remove("outdated");
    this.#result.replaceChildren(element("h2", "", words), ...details);
  }
}
