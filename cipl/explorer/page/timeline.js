// The bar of passes. A run of passes that changed nothing is folded into one small button.

import { button, byId, element } from "./elements.js";
import { tally } from "./history.js";

const TARGETS = { native: "Native", tac: "TAC" };

export class Timeline {
  // The runs that the reader has opened.
  #unfolded = new Set();

  // `go(change)` applies a change to the history and shows the result.
  constructor(go) {
    this.go = go;
    byId("earlier").addEventListener("click", () => go((history) => history.move(-1)));
    byId("later").addEventListener("click", () => go((history) => history.move(1)));
    const turn = ({ deltaY }) => byId("steps").scrollBy(deltaY, 0);
    byId("steps").addEventListener("wheel", turn, { passive: true });
    for (const [target, title] of Object.entries(TARGETS)) {
      const made = button("", () => go((history) => history.choose(target)), title);
      byId("targets").append(
        Object.assign(made, { value: target, title: `The passes for ${title} code (b)` }),
      );
    }
  }

  draw(history) {
    this.history = history;
    const isShown = (index) => history.isStop(index) || index === history.index;
    for (const made of byId("targets").children) made.ariaPressed = made.value === history.target;
    byId("earlier").ariaDisabled = history.neighbour(-1) === null;
    byId("later").ariaDisabled = history.neighbour(1) === null;
    const parts = [];
    for (let index = 0; index < history.steps.length;) {
      const first = index++;
      if (isShown(first)) {
        parts.push(this.#stop(first));
        continue;
      }
      while (index < history.steps.length && !isShown(index)) index++;
      parts.push(this.#fold(first, index));
    }
    const bar = byId("steps");
    const hadFocus = bar.contains(document.activeElement);
    bar.replaceChildren(...parts);
    const current = bar.querySelector("[aria-current]");
    current.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (hadFocus) current.focus();
  }

  #stop(index) {
    const step = this.history.steps[index];
    const { added, removed } = tally(step);
    const made = button("step", () => this.go(() => (this.history.index = index)), step.name);
    if (added) made.append(element("ins", "", `+${added}`));
    if (removed) made.append(element("del", "", `−${removed}`));
    const isCurrent = index === this.history.index;
    if (isCurrent) made.ariaCurrent = "step";
    return Object.assign(made, { title: step.summary, tabIndex: isCurrent ? 0 : -1 });
  }

  #fold(first, end) {
    const names = this.history.steps.slice(first, end).map((step) => step.name);
    const key = `${this.history.target} ${first}`;
    const label = () => {
      made.ariaExpanded = this.#unfolded.has(key);
      made.textContent = this.#unfolded.has(key)
        ? `no change: ${names.join(", ")}`
        : `${names.length} unchanged`;
    };
    const made = button("fold", () => {
      if (!this.#unfolded.delete(key)) this.#unfolded.add(key);
      label();
    });
    made.title = `Changed nothing: ${names.join(", ")}`;
    label();
    return made;
  }
}
