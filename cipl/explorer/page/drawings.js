// The tree and the control-flow graphs as the rows, boxes and edges of a picture.

import { layOutGraph } from "./graph.js";
import { boxAround } from "./picture.js";
import { rowOfPieces, spanOf } from "./rows.js";

// In characters. A box cuts a longer row short, and shows all of it to the pointer.
const LONGEST_NODE = 30;
const LONGEST_INSTRUCTION = 56;
const SIBLING_STEP = 28;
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
  const tidy = d3.tree().nodeSize([SIBLING_STEP, 1]);
  tidy.separation((a, b) => (a.parent === b.parent ? 1 : 1.15));
  const placed = tidy(d3.hierarchy(0, childrenOf)).descendants();
  const top = placed.reduce((least, { x }) => Math.min(least, x), 0);
  // The nodes come in order of depth, so a column's width is known before the next one starts.
  const columns = [0];
  for (const { data: index, depth, x } of placed) {
    const box = Object.assign(boxes[index], { x: columns[depth], y: Math.round(x - top) });
    columns[depth + 1] = Math.max(columns[depth + 1] ?? 0, box.x + box.width + COLUMN_GAP);
  }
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

// A block starts at a label, and its last row names its successors. Null if the graph is too large.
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
  return layOutGraph(boxes, edges) ? { rows, boxes, edges } : null;
}
