// What the reader points at, and how every pane answers.
//
// The pointer lights a source line for as long as it stays; a click or a key keeps one lit. While
// one is kept, only that one scrolls the other panes, so the pointer can wander over them.

import { byId, counted, element, printable } from "./elements.js";

const PAUSE_BEFORE_SCROLLING = 150;

export class Pointing {
  // Two spans, and the `value` of a piece (see rows.js).
  marks = { pointed: null, kept: null, value: null };
  #timer;

  constructor(workspace) {
    this.workspace = workspace;
  }

  listenTo(pane) {
    const { scroller } = pane.view;
    const placeOf = ({ target }) => ({
      index: Number(target.closest("[data-row]")?.dataset.row),
      value: target.closest("[data-value]")?.dataset.value ?? null,
    });
    // Not `pointerover`, which also comes when the keyboard scrolls rows under a pointer at rest.
    scroller.addEventListener("pointermove", (event) => this.#point(pane, placeOf(event)));
    scroller.addEventListener("pointerleave", () => this.#point(pane, { value: null }));
    scroller.addEventListener("click", (event) => {
      const { index, value } = placeOf(event);
      if (!pane.rows[index]) return;
      if (index === pane.cursor && this.marks.kept) return this.release();
      pane.cursor = index;
      this.keep(pane, value);
    });
  }

  #point(pane, { index, value }) {
    const pointed = pane.rows[index]?.span ?? null;
    if (pointed === this.marks.pointed && value === this.marks.value) return;
    Object.assign(this.marks, { pointed, value });
    this.paint(pane);
    clearTimeout(this.#timer);
    if (pointed && !this.marks.kept) {
      this.#timer = setTimeout(() => this.#reveal(pointed, pane), PAUSE_BEFORE_SCROLLING);
    }
  }

  // Keeps the line of the row at the pane's cursor.
  keep(pane, value = null) {
    clearTimeout(this.#timer);
    const kept = pane.rows[pane.cursor].span;
    Object.assign(this.marks, { pointed: null, kept, value });
    if (kept) this.#reveal(kept, pane);
    this.paint(pane);
  }

  release() {
    Object.assign(this.marks, { pointed: null, kept: null, value: null });
    this.paint();
  }

  #reveal(span, origin) {
    for (const pane of this.workspace.shown) {
      if (pane === origin) continue;
      if (pane.kind.isReached(this.workspace.program)) pane.kind.follow?.(this.workspace, span);
      if (pane.refresh(this.workspace)) pane.paint();
      pane.revealAny(pane.litRows(span));
    }
  }

  // `origin` is the pane that the marks came from.
  paint(origin) {
    for (const pane of this.workspace.shown) pane.paint();
    const { pointed, kept, value } = this.marks;
    const line = (pointed ?? kept)?.line;
    const text = this.workspace.program.source[line - 1] ?? "";
    let words = line ? [element("b", "", `line ${line}`), quoted(text)] : [];
    if (value && origin) words = describe(occurrences(origin, value));
    byId("status").replaceChildren(...words);
  }
}

const quoted = (text) => element("code", "", printable(text.trim().slice(0, 200)));

// Where a value stands in a pane, as { index, row, piece }.
export function occurrences(pane, value) {
  const found = [];
  pane.rows.forEach((row, index) => {
    // Cutting a row of code into pieces is slow, and only one that spells the name can hold it.
    if (row.scope && !row.text.includes(value.split(/[ %]/).at(-1))) return;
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
  if (!found.length) return [];
  const name = element("b", "", printable(found[0].piece.text));
  const definitions = definitionsAmong(found);
  const uses = found.filter(({ piece, row }) => !piece.defines && row.change !== "removed");
  // The table of symbols lists no uses.
  const usage = found[0].row.lines ? "" : `${counted(uses.length, "use")}, `;
  if (definitions.length !== 1) return [name, usage + counted(definitions.length, "definition")];
  const [{ row }] = definitions;
  return [name, row.change === "removed" ? "removed with" : `${usage}defined by`, quoted(row.text)];
}
