// The tree and the control-flow graphs as the rows, boxes and edges of a picture.

import { rowOfPieces, spanOf } from "./rows.js";

const boxOf = ([x, y, width, height], first, count) => ({ x, y, width, height, first, count });

export function treeDrawing(tree) {
  const boxes = tree.boxes.map((box, index) => boxOf(box, index, 1));
  const rows = tree.nodes.map(([kind, text, type, span]) => {
    const pieces = [{ text: kind, style: text ? "faint" : "keyword" }];
    if (text) pieces.push({ text: ` ${text}`, style: "label" });
    if (type) pieces.push({ text: ` ${type}`, style: "type" });
    return rowOfPieces(pieces, spanOf(span));
  });
  const edges = tree.nodes.flatMap(([, , , , children], index) =>
    children.map((child) => ({ points: elbow(boxes[index], boxes[child]), style: "twig" })),
  );
  return { rows, boxes, edges };
}

function elbow(parent, child) {
  const [from, to] = [parent.y + parent.height / 2, child.y + child.height / 2];
  const turn = child.x - 12;
  const corners =
    from === to
      ? []
      : [
          [turn, from],
          [turn, to],
        ];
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

// `graph` has a box for each label among the rows, in their order.
export function graphDrawing(rows, graph) {
  const starts = rows.flatMap((row, index) => (row.text.startsWith(" ") ? [] : [index]));
  const boxes = graph.boxes.map((box, number) => {
    const [first, end = rows.length] = starts.slice(number, number + 2);
    return boxOf(box, first, end - first);
  });
  const edges = graph.edges.map(([outcome, points]) => ({ points, style: outcome, arrow: true }));
  return { rows, boxes, edges };
}
