// Rows one under another, for listings of any length.
//
// Rows come in chunks. A chunk is plain text, which the browser can measure and search, until it
// comes near the window; only then does it get its colours and its elements.

import { element } from "./elements.js";
import { rowElement } from "./rows.js";

const CHUNK_ROWS = 50;
const TAB_WIDTH = 4;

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
    const sheet = element("div", "sheet", ...this.#chunks);
    sheet.style.setProperty(
      "--columns",
      rows.reduce((most, row) => Math.max(most, columns(row)), 0),
    );
    this.scroller.replaceChildren(sheet);
    this.scroller.scrollTop = top;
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
    this.#fill(Math.floor(index / CHUNK_ROWS));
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

// No fewer than the row needs: a character outside ASCII may be a wide one.
function columns({ text }) {
  return text.length + (text.match(/[^ -~]/g)?.length ?? 0) * (text.includes("\t") ? TAB_WIDTH : 1);
}
