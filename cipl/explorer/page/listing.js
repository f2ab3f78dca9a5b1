// Rows one under another, for listings of any length.
//
// Rows come in chunks. A chunk is plain text, which the browser can measure and search, until it
// comes near the window; only then does it get its colours and its elements.

import { element } from "./elements.js";
import { rowElement } from "./rows.js";

const CHUNK_ROWS = 50;

export class Listing {
  scroller = element("div", "view listing");
  // The rows that have elements, by index.
  elements = new Map();
  #rows = [];
  #chunks = [];
  #watcher;

  // `paint(element, index)` marks a new element as the others are marked.
  constructor(paint) {
    this.paint = paint;
    const fillNear = (entries) => {
      for (const { isIntersecting, target } of entries) {
        if (isIntersecting) this.#fill(this.#chunks.indexOf(target));
      }
    };
    this.#watcher = new IntersectionObserver(fillNear, {
      root: this.scroller,
      rootMargin: "600px",
    });
  }

  show({ rows }) {
    const top = this.scroller.scrollTop;
    this.#watcher.disconnect();
    this.elements.clear();
    this.#rows = rows;
    this.#chunks = [];
    for (let first = 0; first < rows.length; first += CHUNK_ROWS) {
      const own = rows.slice(first, first + CHUNK_ROWS);
      const chunk = element("div", "chunk plain", own.map((row) => `${row.text}\n`).join(""));
      chunk.style.setProperty("--rows", own.length);
      this.#chunks.push(chunk);
      this.#watcher.observe(chunk);
    }
    this.scroller.replaceChildren(element("div", "sheet", ...this.#chunks));
    this.scroller.scrollTop = top;
    this.draw();
  }

  // Numbers that say how the listing is scrolled. Rows that wrap change its height as they are
  // filled, so this counts from the row at the top of the window.
  get viewpoint() {
    const { scrollLeft, scrollTop } = this.scroller;
    const isAbove = ({ offsetTop }) => offsetTop <= scrollTop;
    const number = this.#chunks.findLastIndex(isAbove);
    if (number < 0 || !scrollTop) return [Math.round(scrollLeft), 0, 0];
    this.#fill(number);
    const chunk = this.#chunks[number];
    const rows = [...chunk.children];
    const row = rows.findLast(({ offsetTop }) => chunk.offsetTop + offsetTop <= scrollTop);
    const hidden = scrollTop - chunk.offsetTop - row.offsetTop;
    return [scrollLeft, Number(row.dataset.row) + 1, hidden].map(Math.round);
  }

  // Rows count from 1 here, and 0 is the very top.
  set viewpoint([left, row, hidden]) {
    const index = Math.min(Math.floor(row), this.#rows.length) - 1;
    this.scroller.scrollTo(left, index < 0 ? 0 : this.boundsOf(index).top + hidden);
    this.draw();
  }

  // Fills what is in the window now, so that plain text is never seen.
  draw() {
    const { scrollTop, clientHeight } = this.scroller;
    this.#chunks.forEach(({ offsetTop, offsetHeight }, number) => {
      if (offsetTop < scrollTop + clientHeight && offsetTop + offsetHeight > scrollTop)
        this.#fill(number);
    });
  }

  boundsOf(index) {
    // The chunks beside it too, or the row would move when they are filled and their rows wrap.
    for (const step of [-1, 0, 1]) this.#fill(Math.floor(index / CHUNK_ROWS) + step);
    const row = this.elements.get(index);
    const top = row.parentElement.offsetTop + row.offsetTop;
    return { left: this.scroller.scrollLeft, width: 0, top, height: row.offsetHeight };
  }

  #fill(number) {
    const chunk = this.#chunks[number];
    if (!chunk?.classList.contains("plain")) return;
    chunk.classList.remove("plain");
    chunk.replaceChildren();
    const end = Math.min((number + 1) * CHUNK_ROWS, this.#rows.length);
    for (let index = number * CHUNK_ROWS; index < end; index++) {
      const made = rowElement(this.#rows[index], index);
      this.elements.set(index, made);
      this.paint(made, index);
      chunk.append(made);
    }
  }
}
