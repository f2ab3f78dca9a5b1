// Which panes are shown, and at which pass.

import { button, byId, counted, element, printable } from "./elements.js";
import { History } from "./history.js";
import { huesOfLines } from "./hues.js";
import { Pane } from "./pane.js";
import { paneKinds } from "./panes.js";
import { Pointing } from "./pointing.js";
import { Timeline } from "./timeline.js";

// In pixels: enough for the margin and an instruction with its operands.
const ROOM_FOR_A_PANE = 380;
// The letters are for the outputs that only some languages have.
export const PANE_KEYS = "1234567890qwe";

const panesAcross = () => Math.max(1, Math.floor(innerWidth / ROOM_FOR_A_PANE));

export class Workspace {
  drawnFunction = "main";
  pointing = new Pointing(this);
  #switches = new Map();
  #timeline = new Timeline((change) => this.travel(change));

  constructor(program) {
    this.load(program);
    addEventListener("resize", () => this.#tile());
  }

  // Makes the panes afresh. Nothing is shown until `arrange`.
  load(program) {
    this.program = program;
    this.history = program.plans ? new History(program) : null;
    byId("name").textContent = byId("name").title = printable(program.name);
    byId("facts").textContent = `${program.language} · ${program.options}`;
    for (const id of ["panes", "switches"]) byId(id).replaceChildren();
    this.#switches.clear();
    const hues = huesOfLines(program);
    this.panes = paneKinds(program).map((kind, place) =>
      this.#makePane(kind, PANE_KEYS[place], hues),
    );
  }

  // Shows the panes with these names, with a line followed and a function drawn. Each may be missing.
  arrange(names, line, drawnFunction) {
    const usual = this.history ? ["source", "ssa", "cfg", "tac"] : ["source", "tree"];
    names ??= usual.slice(0, Math.max(2, panesAcross()));
    for (const pane of this.panes) pane.element.hidden = !names.includes(pane.kind.name);
    if (!this.shown.length) this.panes[0].element.hidden = false;
    this.pointing.keepLine(line);
    this.drawnFunction = drawnFunction ?? "main";
    if (!drawnFunction) this.shown.forEach((pane) => this.turnTo(pane));
    this.#update(this.shown);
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
    if (!pane.element.hidden) this.turnTo(pane);
    this.#update(this.shown);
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

  // A pane that shows one part of the program at a time turns to the part with the followed line.
  turnTo({ kind }) {
    const { kept } = this.pointing.marks;
    if (kept && kind.isReached(this.program)) kind.follow?.(this, kept);
  }

  #makePane(kind, key, hues) {
    const pane = new Pane(kind, this.pointing.marks, hues, () => this.toggle(pane));
    pane.element.classList.toggle("stale", this.program.stale?.includes(kind.needs) === true);
    this.pointing.listenTo(pane);
    byId("panes").append(pane.element);
    const style = kind.isReached(this.program) ? "" : "unreached";
    const made = button(style, () => this.toggle(pane), element("small", "", key), kind.title);
    byId("switches").append(Object.assign(made, { ariaKeyShortcuts: key }));
    this.#switches.set(pane, made);
    return pane;
  }

  // Panes that do not fit side by side stand in rows of equal length.
  #tile() {
    const count = this.shown.length;
    const across = Math.ceil(count / Math.ceil(count / panesAcross()));
    byId("panes").style.setProperty("--across", across);
  }

  // The `resized` panes look for the followed line again, even if their rows are the same.
  #update(resized = []) {
    for (const [pane, made] of this.#switches) made.ariaPressed = !pane.element.hidden;
    const showsPasses = this.shown.some(({ kind }) => ["ssa", "cfg"].includes(kind.name));
    byId("timeline").hidden = !(this.history && showsPasses);
    if (this.history) this.#timeline.draw(this.history);
    this.#tile();
    for (const pane of this.shown) {
      const isNew = pane.refresh(this);
      const followed = pane.rowsFrom(this.pointing.marks.kept);
      if (followed.length && resized.includes(pane)) pane.reveal(followed);
      else if (isNew) pane.revealNews(followed);
    }
    this.pointing.paint();
    this.#countMessages();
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
