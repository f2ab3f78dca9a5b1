// Boxes of rows joined by lines, at any size: only what is near the window is drawn.
//
// A box is { x, y, width, height, first, count }, and holds `count` rows from `first` on.
// An edge is { points, style, arrow? }.

import { clamp, element, printable, svgElement } from "./elements.js";
import { rowElement } from "./rows.js";

const MARGIN = 12;
const SMALLEST_SCALE = 0.2;
const LARGEST_SCALE = 2;
// Text is still easy to read at this scale.
export const READABLE_SCALE = 0.75;
const NEAR = 300;
const CORNER = 6;
const BOX_ROW_HEIGHT = 18;
const BOX_PADDING = 17;

// Measures text in the font of a box, which differs from system to system.
const ruler = element("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).getPropertyValue("--mono")}`;
const CHARACTER_WIDTH = ruler.measureText("0").width;

const textWidth = (text) =>
  /^[ -~]*$/.test(text) ? text.length * CHARACTER_WIDTH : ruler.measureText(printable(text)).width;

// A box for the rows from `first` up to `end`, yet without a place. `longest` is in characters.
export function boxAround(rows, first, end, longest) {
  const widths = rows.slice(first, end).map(({ text }) => textWidth(text.trim()));
  const widest = widths.reduce((most, width) => Math.max(most, width), 0);
  const width = Math.ceil(Math.min(widest, longest * CHARACTER_WIDTH)) + BOX_PADDING;
  return { first, count: end - first, width, height: (end - first) * BOX_ROW_HEIGHT + 4 };
}

export class Picture {
  scroller = element("div", "view picture");
  // The rows that have elements, by index.
  elements = new Map();
  #content = { rows: [], boxes: [], edges: [] };
  #drawn = new Map();
  #scale = 1;
  // How far the picture may shrink to fit its pane. 0 once the reader has zoomed.
  #smallestFit;
  #lines = svgElement("svg", { "aria-hidden": true });
  #canvas = element("div", "canvas");
  #sheet = element("div", "sheet", this.#canvas);

  // `paint(element, index)` marks a new element as the others are marked.
  constructor(paint, smallestFit = SMALLEST_SCALE) {
    this.paint = paint;
    this.#smallestFit = smallestFit;
    this.scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.#refit()).observe(this.scroller);
    panByDragging(this.scroller);
  }

  show(content) {
    const { boxes, edges } = content;
    this.#content = {
      ...content,
      edges: edges.map((edge) => ({ ...edge, ...around(edge.points) })),
    };
    const all = [...boxes, ...this.#content.edges];
    this.width = all.reduce((most, { x, width }) => Math.max(most, x + width), 0) + 2 * MARGIN;
    this.height = all.reduce((most, { y, height }) => Math.max(most, y + height), 0) + 2 * MARGIN;
    this.elements.clear();
    this.#drawn.clear();
    this.#canvas.replaceChildren(this.#lines);
    if (!this.#sheet.parentElement) this.scroller.replaceChildren(this.#sheet);
    this.#refit();
  }

  // Numbers that say how the picture is scrolled and zoomed.
  get viewpoint() {
    const { scrollLeft, scrollTop } = this.scroller;
    const scale = Number(this.#scale.toFixed(4));
    return [Math.round(scrollLeft), Math.round(scrollTop), scale, this.#smallestFit];
  }

  set viewpoint([left, top, scale, smallestFit]) {
    this.#scale = clamp(scale, SMALLEST_SCALE, LARGEST_SCALE);
    this.#smallestFit = clamp(smallestFit, 0, 1);
    this.#refit();
    this.scroller.scrollTo(left, top);
    this.draw();
  }

  fit() {
    this.#smallestFit = SMALLEST_SCALE;
    this.#refit();
  }

  // About the middle of the window.
  zoom(factor) {
    const { clientWidth, clientHeight } = this.scroller;
    const scale = clamp(this.#scale * factor, SMALLEST_SCALE, LARGEST_SCALE);
    this.#smallestFit = 0;
    this.#rescale(scale, clientWidth / 2, clientHeight / 2);
  }

  // To the width of the pane, and to its height too if the text stays readable.
  #refit() {
    const { clientWidth, clientHeight } = this.scroller;
    if (!clientWidth || !this.width) return;
    const [across, down] = [clientWidth / this.width, clientHeight / this.height];
    const fitting = Math.min(across, down < READABLE_SCALE ? 1 : down, 1);
    this.#rescale(this.#smallestFit ? Math.max(fitting, this.#smallestFit) : this.#scale, 0, 0);
  }

  // What is at the point x, y of the window stays there.
  #rescale(scale, x, y) {
    const { scrollLeft, scrollTop } = this.scroller;
    const ratio = scale / this.#scale;
    this.#scale = scale;
    this.#sheet.style.width = `${Math.floor(this.width * scale)}px`;
    this.#sheet.style.height = `${Math.floor(this.height * scale)}px`;
    this.#canvas.style.transform = `scale(${scale}) translate(${MARGIN}px, ${MARGIN}px)`;
    this.scroller.scrollTo((scrollLeft + x) * ratio - x, (scrollTop + y) * ratio - y);
    this.draw();
  }

  boundsOf(index) {
    const box = this.#content.boxes.findLast(({ first }) => first <= index);
    const scale = this.#scale;
    return {
      left: (box.x + MARGIN) * scale + this.#sheet.offsetLeft,
      top: (box.y + MARGIN + (index - box.first) * BOX_ROW_HEIGHT) * scale,
      width: box.width * scale,
      height: (BOX_ROW_HEIGHT + 4) * scale,
    };
  }

  draw() {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.scroller;
    const near = {
      x: scrollLeft / this.#scale - NEAR,
      y: scrollTop / this.#scale - NEAR,
      width: clientWidth / this.#scale + 2 * NEAR,
      height: clientHeight / this.#scale + 2 * NEAR,
    };
    for (const box of this.#content.boxes) {
      const isNear = overlap(box, near);
      if (isNear && !this.#drawn.has(box)) this.#add(box);
      if (!isNear && this.#drawn.has(box)) this.#remove(box);
    }
    place(this.#lines, near);
    this.#lines.setAttribute("viewBox", `${near.x} ${near.y} ${near.width} ${near.height}`);
    const edges = this.#content.edges.filter((edge) => overlap(edge, near));
    this.#lines.replaceChildren(...edges.flatMap(edgeElements));
  }

  #add(box) {
    const made = element("div", "box");
    place(made, box);
    for (let index = box.first; index < box.first + box.count; index++) {
      const row = rowElement(this.#content.rows[index], index);
      row.title = this.#content.rows[index].text;
      this.elements.set(index, row);
      this.paint(row, index);
      made.append(row);
    }
    this.#drawn.set(box, made);
    this.#canvas.append(made);
  }

  #remove(box) {
    for (let index = box.first; index < box.first + box.count; index++) this.elements.delete(index);
    this.#drawn.get(box).remove();
    this.#drawn.delete(box);
  }
}

function panByDragging(scroller) {
  let distance = 0;
  scroller.addEventListener("pointerdown", () => (distance = 0));
  scroller.addEventListener("pointermove", ({ buttons, pointerType, movementX, movementY }) => {
    if (buttons !== 1 || pointerType !== "mouse") return;
    distance += Math.hypot(movementX, movementY);
    scroller.scrollBy(-movementX, -movementY);
  });
  // The end of a drag is no click.
  scroller.addEventListener("click", (event) => distance > 4 && event.stopPropagation(), true);
}

function place({ style }, { x, y, width, height }) {
  Object.assign(style, {
    left: `${x}px`,
    top: `${y}px`,
    width: `${width}px`,
    height: `${height}px`,
  });
}

function around(points) {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

function overlap(a, b) {
  return (
    a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height
  );
}

// The point that is `distance` along the way from one point to another, or half way at most.
function towards([x, y], [toX, toY], distance) {
  const share = Math.min(distance / Math.hypot(toX - x, toY - y), 0.5);
  return [x + (toX - x) * share, y + (toY - y) * share];
}

function edgeElements({ points, style, arrow }) {
  const corners = points.slice(1, -1).map((corner, index) => {
    const [before, after] = [points[index], points[index + 2]];
    return `L${towards(corner, before, CORNER)} Q${corner} ${towards(corner, after, CORNER)}`;
  });
  const path = `M${points[0]} ${corners.join(" ")} L${points.at(-1)}`;
  const line = svgElement("path", { class: `edge ${style}`, d: path });
  if (!arrow) return [line];
  const [[fromX, fromY], [x, y]] = points.slice(-2);
  const degrees = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  const transform = `translate(${x} ${y}) rotate(${degrees})`;
  return [line, svgElement("path", { class: `arrow ${style}`, d: "M0,0 l-8,-4 v8 z", transform })];
}
