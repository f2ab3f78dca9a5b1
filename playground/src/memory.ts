// The calls and their variables on the left, and on the right the boxes that they point to.
//
// A chain of boxes is a row, beside the first variable that points into it. A chain that joins
// another ends in an arrow to it, so each cell is drawn once and a shared tail can be seen.

import { counted, element, printable, svgElement } from "./dom";
import type { Box, Group, Picture, Variable } from "./protocol";

const GAP_BEFORE_BOXES = 64;
const GAP_BETWEEN_BOXES = 26;
// Arrows to the middle of a row run above it.
const GAP_BETWEEN_ROWS = 36;
const LANE = 5;
const LANES = 3;
const MARGIN = 16;
// The least room between an arrow and a box that it passes.
const CLEARANCE = 12;

interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface Pointer {
  dot: HTMLElement;
  target: number;
  /** The box that it is in, unless it is a variable. */
  home?: number;
}

export class Memory {
  #scroller: HTMLElement;
  #sheet = element("div", "sheet");
  #picture: Picture | null = null;
  #pointers: Pointer[] = [];
  /** The text of each variable, at the last halt and at the one before. */
  #texts = new Map<string, string>();
  #earlierTexts = new Map<string, string>();

  constructor(scroller: HTMLElement) {
    this.#scroller = scroller;
    scroller.append(this.#sheet);
  }

  clear() {
    this.#texts.clear();
    this.#sheet.replaceChildren();
    this.#sheet.removeAttribute("style");
  }

  show(picture: Picture) {
    [this.#earlierTexts, this.#texts] = [this.#texts, new Map()];
    [this.#picture, this.#pointers] = [picture, []];
    const groups = picture.groups.map((group) => this.#groupElement(group));
    const column = element("div", "groups", ...groups);
    const innermost = groups[picture.groups.findLastIndex(({ call }) => call)];
    innermost?.classList.add("innermost");
    if (picture.hiddenCalls) {
      const words = `${picture.hiddenCalls.toLocaleString("en")} earlier calls`;
      groups[picture.groups.findIndex(({ call }) => call)].before(element("p", "more", words));
    }
    const boxes = new Map(picture.boxes.map((box) => [box.identity, this.#boxElement(box)]));
    this.#sheet.replaceChildren(column, ...boxes.values());
    this.#layOut(column, boxes);
    if (innermost) this.#reveal(this.#measure(innermost));
  }

  #groupElement({ title, call, variables, hidden }: Group) {
    const heading = element("caption", "", element("b", "", printable(title)));
    if (call) heading.append(element("span", "", `line ${call.line}`));
    const rows = variables.map((variable) => {
      const { name, text, type } = variable;
      const key = `${title} ${call?.depth} ${name}`;
      this.#texts.set(key, text);
      const hasChanged = (this.#earlierTexts.get(key) ?? text) !== text;
      const cells = [element("th", "", printable(name)), element("td", "type", type)];
      const value = element("td", "value", element("span", "", printable(text)));
      if (variable.target !== null) value.append(this.#dot(variable));
      const row = element("tr", hasChanged ? "changed" : "", ...cells, value);
      return Object.assign(row, { title: printable(text) });
    });
    const made = element(
      "section",
      call ? "group call" : "group",
      element("table", "", heading, ...rows),
    );
    if (hidden) made.append(element("p", "more", `${hidden.toLocaleString("en")} more`));
    return made;
  }

  #boxElement({ identity, address, cells, hidden }: Box) {
    const parts = cells.map((cell) =>
      cell.target === null
        ? element("span", cell.text === "NIL" ? "nil" : "", printable(cell.text))
        : element("span", "", this.#dot(cell, identity)),
    );
    if (hidden) parts.push(element("span", "nil", `and ${counted(hidden, "cell")}`));
    const made = element("div", "box", ...parts);
    if (address) made.dataset.address = address;
    return made;
  }

  #dot({ target, text }: Variable, home?: number) {
    const dot = Object.assign(element("i", "dot"), { title: printable(text) });
    if (this.#picture?.boxes.some(({ identity }) => identity === target)) {
      this.#pointers.push({ dot, target: target!, home });
    } else dot.className = "cut";
    return dot;
  }

  #measure(measured: HTMLElement): Rectangle {
    const [own, sheet] = [measured, this.#sheet].map((each) => each.getBoundingClientRect());
    return { x: own.x - sheet.x, y: own.y - sheet.y, width: own.width, height: own.height };
  }

  #layOut(column: HTMLElement, boxes: Map<number, HTMLElement>) {
    // All is measured before anything moves, so that the browser lays the page out once.
    const places = new Map([...boxes].map(([identity, box]) => [identity, this.#measure(box)]));
    const arrows = this.#pointers.map((pointer) => {
      const { x, y, width, height } = this.#measure(pointer.dot);
      const origin = places.get(pointer.home!) ?? { x: 0, y: 0 };
      return { ...pointer, x: x + width / 2 - origin.x, y: y + height / 2 - origin.y };
    });
    const frame = this.#measure(column);
    const left = frame.x + frame.width + GAP_BEFORE_BOXES;
    const variables = arrows.filter(({ home }) => home === undefined);
    placeRows(chainsOf(this.#picture!.boxes), places, variables, left);
    for (const [identity, { x, y }] of places) {
      Object.assign(boxes.get(identity)!.style, { left: `${x}px`, top: `${y}px` });
    }
    const all = [frame, ...places.values()];
    const width = Math.max(...all.map(({ x, width }) => x + width)) + MARGIN;
    const height = Math.max(...all.map(({ y, height }) => y + height)) + MARGIN;
    Object.assign(this.#sheet.style, { width: `${width}px`, height: `${height}px` });
    const lines = svgElement("svg", { width, height, "aria-hidden": true });
    const lanes = new Map<number, number>();
    for (const { x, y, home, target, dot } of arrows) {
      const [origin, to] = [places.get(home!), places.get(target)!];
      const lane = lanes.get(target) ?? 0;
      if (!origin) lanes.set(target, (lane + 1) % LANES);
      const arrow = origin
        ? fromBox(origin.x + x, origin.y + y, origin, to)
        : fromVariable(x, y, left, to, lane, [...places.values()]);
      const drawn = arrowElement(arrow, dot.closest(".innermost, .box") ? "arrow" : "arrow outer");
      lines.append(drawn);
      dot.closest("tr")?.addEventListener("pointerenter", () => drawn.classList.add("pointed"));
      dot.closest("tr")?.addEventListener("pointerleave", () => drawn.classList.remove("pointed"));
    }
    this.#sheet.append(lines);
  }

  // `scrollIntoView` would also undo the reader's scrolling along a list.
  #reveal({ y, height }: Rectangle) {
    const { scrollTop, clientHeight } = this.#scroller;
    const below = Math.max(scrollTop, y + height + MARGIN - clientHeight);
    this.#scroller.scrollTop = Math.min(below, y - MARGIN);
  }
}

/** Each box in one chain. The longest come first, so a shared tail continues the longest list. */
function chainsOf(boxes: Box[]): number[][] {
  const targets = (box: Box) => box.cells.flatMap(({ target }) => target ?? []);
  const next = new Map(boxes.map((box) => [box.identity, targets(box).at(-1)]));
  const follow = (start: number) => {
    const chain = new Set<number>();
    for (let at = start; next.has(at) && !chain.has(at); at = next.get(at)!) chain.add(at);
    return [...chain];
  };
  const placed = new Set<number>();
  return [...next.keys()]
    .map(follow)
    .sort((a, b) => b.length - a.length)
    .map((chain) => chain.filter((identity) => !placed.has(identity) && placed.add(identity)))
    .filter((chain) => chain.length);
}

function placeRows(
  chains: number[][],
  places: Map<number, Rectangle>,
  variables: { target: number; y: number }[],
  left: number,
) {
  // Without a variable at its start, a row goes below the others.
  const wanted = (chain: number[]) => variables.find(({ target }) => target === chain[0])?.y;
  let top = GAP_BETWEEN_ROWS;
  for (const chain of chains.toSorted((a, b) => (wanted(a) ?? 1e9) - (wanted(b) ?? 1e9))) {
    const row = chain.map((identity) => places.get(identity)!);
    const y = Math.max(top, (wanted(chain) ?? 0) - row[0].height / 2);
    let x = left;
    for (const place of row) {
      Object.assign(place, { x, y });
      x += place.width + GAP_BETWEEN_BOXES;
    }
    top = y + row[0].height + GAP_BETWEEN_ROWS;
  }
}

interface Arrow {
  path: string;
  tip: [number, number];
  degrees: number;
}

function fromVariable(
  x: number,
  y: number,
  left: number,
  to: Rectangle,
  lane: number,
  boxes: Rectangle[],
): Arrow {
  const curve = (end: number, level: number) => {
    const middle = (x + end) / 2;
    return `M${x},${y} C${middle},${y} ${middle},${level} ${end},${level}`;
  };
  if (to.x === left) {
    const level = to.y + to.height / 2;
    return { path: `${curve(left - 8, level)} H${left}`, tip: [left, level], degrees: 0 };
  }
  const [side, away] = y > to.y + to.height ? [to.y + to.height, 1] : [to.y, -1];
  // Lanes go to variables from the top down, and the one that is further away passes outside.
  const end = to.x + 8 + (away > 0 ? lane : LANES - 1 - lane) * LANE;
  const isInTheWay = (box: Rectangle) =>
    (box.x < end && box.y - CLEARANCE < y && y < box.y + box.height + CLEARANCE) ||
    (box.x <= end && end <= box.x + box.width && (box.y - y) * (box.y - to.y) < 0);
  // It keeps to its own height if it can, and else runs along the row on the side that it is on.
  const level = boxes.some(isInTheWay) ? side + away * (CLEARANCE + lane * LANE) : y;
  const path = `${curve(left - 8, level)} H${end - 6} Q${end},${level} ${end},${level - away * 6} V${side}`;
  return { path, tip: [end, side], degrees: -away * 90 };
}

function fromBox(x: number, y: number, from: Rectangle, to: Rectangle): Arrow {
  const isLast = from.x + from.width - x < GAP_BETWEEN_BOXES;
  if (to.y === from.y && isLast && Math.abs(to.x - from.x - from.width - GAP_BETWEEN_BOXES) < 1) {
    return { path: `M${x},${y} H${to.x}`, tip: [to.x, y], degrees: 0 };
  }
  const [side, away] = to.y > from.y ? [to.y, -1] : [to.y + to.height, 1];
  const [end, level] = [to.x + to.width / 2, side + away * 30];
  const leaving = to.y === from.y ? level : y - away * 24;
  const path = `M${x},${y} C${x},${leaving} ${end},${level} ${end},${side + away * 6} V${side}`;
  return { path, tip: [end, side], degrees: -away * 90 };
}

function arrowElement({ path, tip, degrees }: Arrow, className: string) {
  const made = svgElement("g", { class: className });
  const transform = `translate(${tip}) rotate(${degrees})`;
  made.append(
    svgElement("path", { d: path }),
    svgElement("polygon", { points: "0,0 -7,-3.5 -7,3.5", transform }),
  );
  return made;
}
