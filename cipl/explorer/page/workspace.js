// Which panes are shown, and at which pass. The choice is kept in the address, so that it survives
// compiling again and reloading.

import { button, byId, counted, element } from "./elements.js";
import { History } from "./history.js";
import { huesOfLines } from "./hues.js";
import { Pane } from "./pane.js";
import { paneKinds } from "./panes.js";
import { Pointing } from "./pointing.js";
import { Timeline } from "./timeline.js";

const ROOM_FOR_A_PANE = 420;
// The letters are for the outputs that only some languages have.
export const PANE_KEYS = "1234567890qwe";

export class Workspace {
  drawnFunction = "main";
  pointing = new Pointing(this);
  #switches = new Map();
  #timeline = null;

  constructor(program) {
    this.program = program;
    this.history = program.plans ? new History(program) : null;
    if (this.history) this.#timeline = new Timeline(this.history, (change) => this.travel(change));
    const hues = huesOfLines(program);
    this.panes = paneKinds(program).map((kind, place) =>
      this.#makePane(kind, PANE_KEYS[place], hues),
    );
    this.#restore(new URLSearchParams(location.hash.slice(1)));
    this.#update();
  }

  get shown() {
    return this.panes.filter((pane) => !pane.element.hidden);
  }

  get focused() {
    return (
      this.shown.find((pane) => pane.element.contains(document.activeElement)) ?? this.shown[0]
    );
  }

  get messages() {
    return [...this.program.diagnostics, ...(this.program.remarks?.[this.history.target] ?? [])];
  }

  // The last pane stays.
  toggle(pane) {
    const wasFocused = pane.element.contains(document.activeElement);
    pane.element.hidden = !pane.element.hidden && this.shown.length > 1;
    this.#update();
    if (!pane.element.hidden) pane.view.scroller.focus();
    else if (wasFocused) this.shown[0].view.scroller.focus();
  }

  open(name) {
    const pane = this.panes.find(({ kind }) => kind.name === name);
    if (pane.element.hidden) this.toggle(pane);
    return pane;
  }

  // Changes the history, and shows the result.
  travel(change) {
    if (!this.history) return;
    change(this.history);
    if (byId("timeline").hidden) this.open("ssa");
    this.#update();
  }

  drawFunction(name) {
    this.drawnFunction = name;
    this.#update();
  }

  #makePane(kind, key, hues) {
    const pane = new Pane(kind, this.pointing.marks, hues, () => this.toggle(pane));
    this.pointing.listenTo(pane);
    byId("panes").append(pane.element);
    const style = kind.isReached(this.program) ? "" : "unreached";
    const made = button(style, () => this.toggle(pane), element("small", "", key), kind.title);
    byId("switches").append(Object.assign(made, { ariaKeyShortcuts: key }));
    this.#switches.set(pane, made);
    return pane;
  }

  #restore(saved) {
    const usual = this.history ? ["source", "ssa", "cfg", "tac"] : ["source", "tree"];
    const fitting = usual.slice(0, Math.max(2, Math.floor(innerWidth / ROOM_FOR_A_PANE)));
    const names = saved.get("panes")?.split(",") ?? fitting;
    for (const pane of this.panes) pane.element.hidden = !names.includes(pane.kind.name);
    if (!this.shown.length) this.panes[0].element.hidden = false;
    if (!this.history) return;
    if (Object.hasOwn(this.history.plans, saved.get("target")))
      this.history.choose(saved.get("target"));
    const index = Number.parseInt(saved.get("pass"));
    if (this.history.isStop(index)) this.history.index = index;
  }

  #save() {
    const panes = this.shown.map(({ kind }) => kind.name).join(",");
    const pass = this.history ? `&target=${this.history.target}&pass=${this.history.index}` : "";
    try {
      window.history.replaceState(null, "", `#panes=${panes}${pass}`);
    } catch {
      // A previewer's frame may have no address of its own.
    }
  }

  #update() {
    for (const [pane, made] of this.#switches) made.ariaPressed = !pane.element.hidden;
    const showsPasses = this.shown.some(({ kind }) => ["ssa", "cfg"].includes(kind.name));
    byId("timeline").hidden = !(this.history && showsPasses);
    this.#timeline?.draw();
    for (const pane of this.shown) {
      const isNew = pane.refresh(this);
      const highlighted = pane.rowsFrom(this.pointing.marks.kept);
      if (highlighted.length) pane.reveal(highlighted);
      else if (isNew) pane.revealStart();
    }
    this.pointing.paint();
    this.#countMessages();
    this.#save();
  }

  #countMessages() {
    const counts = ["error", "warning", "remark"].flatMap((severity) => {
      const count = this.messages.filter((message) => message.severity === severity).length;
      return count ? [element("span", severity, counted(count, severity))] : [];
    });
    byId("messages").replaceChildren(...counts);
    byId("messages").hidden = !counts.length;
  }
}
