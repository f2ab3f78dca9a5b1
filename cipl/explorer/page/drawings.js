// The tree and the control-flow graphs as the rows, boxes and edges of a picture.

import { layOutGraph } from "./graph.js";
import { boxAround } from "./picture.js";
import { rowOfPieces, spanOf } from "./rows.js";

// In characters. A box cuts a longer row short, and shows all of it to the pointer.
const LONGEST_NODE = 30;
const LONGEST_INSTRUCTION = 56;
const SIBLING_STEP = 28;
const COUSIN_STEP = 32;
const COLUMN_GAP = 24;

// `nodes` are [kind, text, type, span, children], each before its children.
export function treeDrawing(nodes) {
  const rows = nodes.map(([kind, text, type, span]) => {
    const pieces = [{ text: kind, style: text ? "faint" : "keyword" }];
    if (text) pieces.push({ text: ` ${text}`, style: "label" });
    if (type) pieces.push({ text: ` ${type}`, style: "type" });
    return rowOfPieces(pieces, spanOf(span));
  });
  const boxes = rows.map((row, index) => boxAround(rows, index, index + 1, LONGEST_NODE));
  const childrenOf = (index) => nodes[index][4];
  layOutTree(boxes, childrenOf);
  const edges = boxes.flatMap((box, index) =>
    childrenOf(index).map((child) => ({ points: elbow(box, boxes[child]), style: "twig" })),
  );
  return { rows, boxes, edges };
}

// The root is on the left, so that the leaves read downwards as the source does.
function layOutTree(boxes, childrenOf) {
  const { offsets, tops } = stackSubtrees(boxes.length, childrenOf);
  const widths = [];
  Object.assign(boxes[0], { depth: 0, y: -Math.min(...tops) });
  boxes.forEach(({ depth, y, width }, index) => {
    widths[depth] = Math.max(widths[depth] ?? 0, width);
    for (const child of childrenOf(index)) {
      Object.assign(boxes[child], { depth: depth + 1, y: y + offsets[child] });
    }
  });
  const columns = [0];
  for (const width of widths) columns.push(columns.at(-1) + width + COLUMN_GAP);
  for (const box of boxes) box.x = columns[box.depth];
}

// How far each node is below its parent (Reingold and Tilford, 1981). The outline of a subtree has
// the y of its first and last node at each depth. Siblings come as close as their outlines allow.
function stackSubtrees(count, childrenOf) {
  const offsets = new Array(count);
  // The last node comes first, so a node finds the outlines of its children on this stack.
  const outlines = [];
  for (let index = count - 1; index >= 0; index--) {
    const [tops, bottoms] = [[], []];
    let y = 0;
    for (const child of childrenOf(index)) {
      const outline = outlines.pop();
      outline.tops.slice(0, bottoms.length).forEach((top, depth) => {
        y = Math.max(y, bottoms[depth] - top + (depth ? COUSIN_STEP : SIBLING_STEP));
      });
      offsets[child] = y;
      outline.tops.forEach((top, depth) => (tops[depth] ??= y + top));
      outline.bottoms.forEach((bottom, depth) => (bottoms[depth] = y + bottom));
    }
    const centred = (other) => other - Math.round(y / 2);
    for (const child of childrenOf(index)) offsets[child] = centred(offsets[child]);
    outlines.push({
      tops: [0].concat(tops.map(centred)),
      bottoms: [0].concat(bottoms.map(centred)),
    });
  }
  return { offsets, tops: outlines[0].tops };
}

function elbow(parent, child) {
  const [from, to] = [parent.y + parent.height / 2, child.y + child.height / 2];
  const turn = child.x - COLUMN_GAP / 2;
  const corners = from === to ? [] : [from, to].map((y) => [turn, y]);
  return [[parent.x + parent.width, from], ...corners, [child.x, to]];
}

// The rows of a module, as one { name, span, rows } for each function, without its braces.
export function functionsOf(rows) {
  const functions = [];
  for (const row of rows) {
    if (row.opens) functions.push({ name: row.opens, span: row.span, rows: [] });
    else if (row.text !== "}" && row.text !== "") functions.at(-1)?.rows.push(row);
  }
  return functions;
}

// A block starts at a label, and its last row names its successors.
export function graphDrawing(rows) {
  const starts = rows.flatMap((row, index) => (row.text.startsWith(" ") ? [] : [index]));
  const blocks = new Map(starts.map((first, block) => [rows[first].text.slice(0, -1), block]));
  const boxes = starts.map((first, block) =>
    boxAround(rows, first, starts[block + 1] ?? rows.length, LONGEST_INSTRUCTION),
  );
  const edges = boxes.flatMap(({ first, count }, from) => {
    const targets = rows[first + count - 1].pieces().filter(({ style }) => style === "target");
    const styles = targets.length === 2 ? ["true", "false"] : [];
    return targets.map(({ text }, place) => {
      return { from, to: blocks.get(text), style: styles[place] ?? "", arrow: true };
    });
  });
  layOutGraph(boxes, edges);
  return { rows, boxes, edges };
}
