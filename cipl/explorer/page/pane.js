// One pane: a heading over a view, which is a listing or a picture. It marks its rows from the
// shared `marks` (see pointing.js), and keeps a cursor for the keyboard.

import { button, clamp, counted, element } from "./elements.js";
import { comesFrom } from "./rows.js";

export class Pane {
  rows = [];
  cursor = -1;
  // What the rows were made from, so that they are made again only when that changes.
  #edition = null;

  // `kind` is a row of the table in panes.js, and `hues` has the hue of each source line.
  constructor(kind, marks, hues, close) {
    this.kind = kind;
    this.marks = marks;
    this.view = new kind.View((made, index) => {
      const hue = hues.get(this.rows[index].span?.line);
      made.classList.toggle("tinted", hue !== undefined);
      made.style.setProperty("--hue", hue ?? "");
      this.#paintRow(made, index);
    }, kind.smallestFit);
    this.caption = element("span", "caption");
    this.count = element("span", "count");
    this.tools = element("span", "tools");
    if (this.view.zoom) {
      this.tools.append(
        tool("Zoom out", "−", () => this.view.zoom(1 / 1.25)),
        tool("Zoom in", "+", () => this.view.zoom(1.25)),
        tool("Fit to the pane", "↔", () => this.view.fit()),
      );
    }
    this.tools.append(tool(`Close ${kind.title}`, "×", close));
    const title = element("h2", "", kind.title);
    const heading = element("header", "", title, this.caption, this.count, this.tools);
    this.element = element("section", "pane", heading, this.view.scroller);
    this.element.id = kind.name;
    // A browser leaves a pane where it is if any part of it can be seen.
    this.element.addEventListener("focusin", ({ target }) => {
      if (target.matches(":focus-visible")) this.element.scrollIntoView({ block: "nearest" });
    });
    Object.assign(this.view.scroller, { tabIndex: 0, role: "group", ariaLabel: kind.title });
  }

  // Says whether the rows are new.
  refresh(workspace) {
    const edition = this.kind.edition?.(workspace) ?? "";
    if (edition === this.#edition) return false;
    this.#edition = edition;
    const content = this.kind.content(workspace);
    const hadFocus = this.caption.contains(document.activeElement);
    this.caption.replaceChildren(...(content.caption ?? []));
    if (hadFocus) this.caption.querySelector("select")?.focus();
    this.rows = content.rows ?? [];
    this.cursor = -1;
    this.view.show({ boxes: [], edges: [], ...content, rows: this.rows });
    if (content.whyNot) this.view.scroller.replaceChildren(element("p", "empty", content.whyNot));
    return true;
  }

  indicesOf(test) {
    const indices = [];
    this.rows.forEach((row, index) => test(row) && indices.push(index));
    return indices;
  }

  rowsFrom(span) {
    return span ? this.indicesOf((row) => comesFrom(row, span.line)) : [];
  }

  paint() {
    for (const [index, made] of this.view.elements) this.#paintRow(made, index);
    const count = this.rowsFrom(this.marks.pointed ?? this.marks.kept).length;
    this.count.textContent = count && this.kind.name !== "source" ? counted(count, "row") : "";
  }

  #paintRow(made, index) {
    const { pointed, kept, value } = this.marks;
    const row = this.rows[index];
    const isFrom = (span) => span !== null && comesFrom(row, span.line);
    made.classList.toggle("pointed", isFrom(pointed));
    made.classList.toggle("kept", isFrom(kept));
    made.classList.toggle("cursor", index === this.cursor);
    for (const piece of made.querySelectorAll(".same, .exact"))
      piece.classList.remove("same", "exact");
    for (const piece of value ? made.querySelectorAll("[data-value]") : []) {
      if (piece.dataset.value === value) piece.classList.add("same");
    }
    // In the source, the very words that the row under the pointer came from.
    const span = pointed ?? kept;
    for (const piece of isFrom(span) ? made.querySelectorAll("[data-start]") : []) {
      const end = span.endLine > span.line ? Infinity : span.endColumn;
      if (piece.dataset.start < end && span.column < piece.dataset.end)
        piece.classList.add("exact");
    }
  }

  // The first row that is in the window, for a cursor that has no place yet.
  firstVisible() {
    return (
      [...this.view.elements.keys()].sort((a, b) => a - b).find((at) => this.#isVisible(at)) ?? 0
    );
  }

  // Scrolls to the first of these rows, unless enough of them can be seen already.
  reveal(indices) {
    const canBeSeen = (index) => this.view.elements.has(index) && this.#isVisible(index);
    const { scroller } = this.view;
    const [first] = indices;
    if (first === undefined) return;
    if (this.kind.name === "tree") {
      // A line's nodes fan out to the right of the first one.
      if (indices.every(canBeSeen)) return;
      scroller.scrollLeft = this.view.boundsOf(first).left;
    } else if (indices.some(canBeSeen)) return;
    this.#scrollTo(first, 40, scroller.clientHeight / 2);
  }

  // Where new rows are best read from: at an error or a change, the nearer to the `followed` rows
  // the better; or else at those rows, or at the start of a picture.
  revealNews(followed) {
    const isError = ({ severity }) => severity === "error";
    const news = this.indicesOf((row) => row.change || row.messages?.some(isError));
    const own = followed.filter((index) => this.rows[index].change);
    const distance = (index) => Math.abs(index - (followed[0] ?? 0));
    news.sort((a, b) => distance(a) - distance(b));
    const start = this.view.zoom && this.rows.length ? [0] : [];
    this.reveal([own, news, followed].find(({ length }) => length) ?? start);
  }

  moveCursor(index) {
    this.cursor = clamp(index, 0, this.rows.length - 1);
    this.#scrollTo(this.cursor, 24, 60);
  }

  #isVisible(index) {
    const { left, top, width, height } = this.view.boundsOf(index);
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.view.scroller;
    const isWithin = (start, size, from, room) => start >= from && start + size <= from + room;
    return (
      isWithin(top, height, scrollTop, clientHeight) &&
      isWithin(left, Math.min(width, clientWidth / 2), scrollLeft, clientWidth)
    );
  }

  // Scrolls as little as leaves these margins around the row, or else centres it.
  #scrollTo(index, marginX, marginY) {
    const { left, top, width, height } = this.view.boundsOf(index);
    const { scroller } = this.view;
    const nearest = (from, room, start, size, margin) => {
      const spare = clamp((room - size) / 2, 0, margin);
      return Math.min(Math.max(from, start + size + spare - room), start - spare);
    };
    scroller.scrollTo(
      width ? nearest(scroller.scrollLeft, scroller.clientWidth, left, width, marginX) : left,
      nearest(scroller.scrollTop, scroller.clientHeight, top, height, marginY),
    );
    this.view.draw();
  }
}

function tool(name, symbol, action) {
  // Each has a key, so Tab can go straight from pane to pane.
  return Object.assign(button("icon", action, symbol), {
    title: name,
    ariaLabel: name,
    tabIndex: -1,
  });
}
