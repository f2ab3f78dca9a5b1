// What the reader points at, and how every pane answers.
//
// The pointer highlights a source line for as long as it stays; a click or a key keeps one. While
// one is kept, only that one scrolls the other panes, so the pointer can wander over them. Only a
// kept line turns the graph to another function.

import { byId, counted, element, printable } from "./elements.js";
import { spanOf } from "./rows.js";

const PAUSE_BEFORE_SCROLLING = 150;

export class Pointing {
  // Two spans, and the `value` of a piece (see rows.js).
  marks = { pointed: null, kept: null, value: null };
  // The value that was kept, and the one that is marked, each as { value, pane }.
  #keptValue = null;
  #markedValue = null;
  #timer;
  // Hears which line is highlighted, or 0.
  onLine = null;

  constructor(workspace) {
    this.workspace = workspace;
  }

  listenTo(pane) {
    const { scroller } = pane.view;
    const nearest = ({ target }, name) => target.closest(`[data-${name}]`)?.dataset[name];
    // Not `pointerover`, which also comes when the keyboard scrolls rows under a pointer at rest.
    scroller.addEventListener("pointermove", (event) => {
      const row = pane.rows[nearest(event, "row")];
      const message = row?.messages?.[nearest(event, "message")];
      this.#point(pane, message ? spanOf(message.span) : row?.span, nearest(event, "value"));
    });
    scroller.addEventListener("pointerleave", () => this.#point(pane));
    scroller.addEventListener("click", (event) => {
      const [index, value] = [Number(nearest(event, "row")), nearest(event, "value")];
      if (!pane.rows[index]) return;
      const isKept = index === pane.cursor && pane.rows[index].span === this.marks.kept;
      if (isKept && value === this.#keptValue?.value) return this.release();
      pane.cursor = index;
      this.keep(pane, value);
    });
  }

  #point(pane, pointed = null, value = null) {
    const marked = value ? { value, pane } : this.#keptValue;
    if (pointed === this.marks.pointed && marked?.value === this.#markedValue?.value) return;
    this.#mark({ pointed }, marked);
    if (pointed && !this.marks.kept) {
      this.#timer = setTimeout(() => this.#reveal(pointed, pane), PAUSE_BEFORE_SCROLLING);
    }
  }

  // Keeps the line of the row at the pane's cursor.
  keep(pane, value) {
    const kept = pane.rows[pane.cursor].span;
    this.#keptValue = value ? { value, pane } : null;
    this.#mark({ pointed: null, kept }, this.#keptValue);
    this.#revealKept(pane);
  }

  // Keeps a line by its number, or none if the program has no such line.
  keepLine(line) {
    const exists = line > 0 && line <= this.workspace.program.source.length;
    this.#keptValue = this.#markedValue = null;
    const kept = exists ? spanOf([line, 1, line, 1]) : null;
    Object.assign(this.marks, { pointed: null, kept, value: null });
  }

  follow(line) {
    this.keepLine(line);
    this.#revealKept();
    this.paint();
  }

  release() {
    this.#keptValue = null;
    this.#mark({ pointed: null, kept: null }, null);
  }

  #mark(spans, marked) {
    clearTimeout(this.#timer);
    this.#markedValue = marked;
    Object.assign(this.marks, spans, { value: marked?.value ?? null });
    this.paint();
  }

  #revealKept(origin) {
    for (const pane of this.workspace.shown) {
      if (pane !== origin) this.workspace.turnTo(pane);
      if (pane.refresh(this.workspace)) pane.paint();
    }
    this.#reveal(this.marks.kept, origin);
  }

  #reveal(span, origin) {
    for (const pane of this.workspace.shown) if (pane !== origin) pane.reveal(pane.rowsFrom(span));
  }

  paint() {
    for (const pane of this.workspace.shown) pane.paint();
    const { pointed, kept, value } = this.marks;
    const line = (pointed ?? kept)?.line;
    this.onLine?.(line ?? 0);
    const text = this.workspace.program.source[line - 1] ?? "";
    const found = value ? occurrences(this.#markedValue.pane, value) : [];
    const ofLine = line ? [element("b", "", `line ${line}`), quoted(text)] : [];
    byId("status").replaceChildren(...(found.length ? describe(found) : ofLine));
  }
}

const quoted = (text) => element("code", "", printable(text.trim().slice(0, 200)));

// Where a value stands in a pane, as { index, row, piece }.
export function occurrences(pane, value) {
  const found = [];
  const name = value.split(/[ %]/).at(-1);
  pane.rows.forEach((row, index) => {
    // Cutting a row of code into pieces is slow, and only one that spells the name can hold it.
    if (row.scope && !row.text.includes(name)) return;
    for (const piece of row.pieces()) if (piece.value === value) found.push({ index, row, piece });
  });
  return found;
}

// What the pass removed counts only for a value that is gone altogether.
export function definitionsAmong(found) {
  const definitions = found.filter(({ piece }) => piece.defines);
  const present = definitions.filter(({ row }) => row.change !== "removed");
  return present.length ? present : definitions;
}

function describe(found) {
  const name = element("b", "", printable(found[0].piece.text));
  const definitions = definitionsAmong(found);
  const uses = found.filter(({ piece, row }) => !piece.defines && row.change !== "removed");
  // The table of symbols lists no uses.
  const usage = found[0].row.lines ? "" : `${counted(uses.length, "use")}, `;
  if (definitions.length !== 1) return [name, usage + counted(definitions.length, "definition")];
  const [{ row }] = definitions;
  return [name, row.change === "removed" ? "removed with" : `${usage}defined by`, quoted(row.text)];
}
