// The view "Run".

import { Console } from "./console";
import { element, enable, find, onClick } from "./dom";
import type { Page } from "./page";
import { failureElement, problemElement } from "./problems";
import type { Halt, Refusal, Request, RunEvent } from "./protocol";
import { Stopped } from "./python";

const WORDS = {
  running: "Running…",
  input: "Waiting for input",
  stopped: "Stopped",
  refused: "The program cannot run",
  fault: "Stopped by a runtime error",
  failed: "Failed",
  end: "Finished",
};

export class Running {
  #page: Page;
  #console = new Console(find("#run .console"));
  #phase: keyof typeof WORDS = "end";
  /** What the reader has typed during this run. */
  #typed = "";

  constructor(page: Page) {
    this.#page = page;
    onClick("#start-run", () => this.start());
    onClick("#stop-run", () => this.stop());
    onClick("#keep-input", () => {
      page.addInput(this.#typed);
      find("#start-run").focus();
      find("#keep-input").hidden = true;
    });
  }

  start() {
    this.#page.makeWay();
    this.#console.clear();
    this.#typed = "";
    this.#goOn({ kind: "run", program: this.#page.program(), input: this.#page.input() });
  }

  stop() {
    if (this.#phase === "running") this.#page.runner.restart();
    else if (this.#phase !== "input") return;
    this.#console.stopAsking();
    this.#enter("stopped");
  }

  /** For another program. */
  reset() {
    this.stop();
    find("#run .console").replaceChildren();
    find("#run .outcome").textContent = "";
    find("#keep-input").hidden = true;
  }

  async #goOn(request: Request) {
    const { actions } = this.#page.editor;
    this.#enter("running");
    try {
      const halt = await this.#page.runner.ask<Halt | Refusal, RunEvent>(
        request,
        ({ output, warning }) => {
          if (output) this.#console.write(output);
          if (warning) this.#console.note(problemElement(warning, actions));
        },
      );
      if (halt.reason === "input") {
        this.#enter("input");
        this.#console.ask((orders) => {
          this.#console.echo(orders.input ?? "");
          this.#typed += orders.input;
          this.#goOn({ kind: "go on", ...orders });
        });
      } else if (halt.reason === "refused" || halt.fault) {
        const problems = halt.reason === "refused" ? halt.problems : [halt.fault!];
        this.#console.note(...problems.map((problem) => problemElement(problem, actions)));
        this.#enter(halt.reason === "refused" ? "refused" : "fault");
      } else {
        this.#console.note(element("p", "ending", `The program ended with status ${halt.status}.`));
        this.#enter("end");
      }
    } catch (error) {
      if (error instanceof Stopped) return;
      this.#console.note(failureElement(error));
      this.#enter("failed");
    }
  }

  #enter(phase: keyof typeof WORDS) {
    this.#phase = find("#run").dataset.phase = phase;
    find("#run .outcome").textContent = WORDS[phase];
    const isLive = phase === "running" || phase === "input";
    enable("#stop-run", isLive);
    find("#keep-input").hidden = isLive || !this.#typed;
  }
}
