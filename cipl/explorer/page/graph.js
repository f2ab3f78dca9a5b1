// Where the boxes and edges of a control-flow graph go.
//
// dagre orders the boxes of each layer, and the edges that pass through it, so that few edges cross
// and long ones are straight. Each edge then becomes a wire with right angles: it runs down, and
// moves sideways only in the gap between two layers, on a track of its own.

import { clamp } from "./elements.js";
import { layersOf } from "./layers.js";

// Beyond these dagre would hold up the page for more than a few seconds. It makes a node of each
// block, and of each edge in each layer that the edge passes.
const MOST_BLOCKS = 2500;
const MOST_NODES = 10_000;
const BOX_GAP = 20;
const EDGE_GAP = 14;
const LAYER_GAP = 28;
const TRACK_GAP = 8;
const LOOP_WIDTH = 14;

// `boxes` have a width and a height, and get an x and a y. `edges` are { from, to }, and get their
// `points`. The result is false for a graph that is too large.
export function layOutGraph(boxes, edges) {
  if (boxes.length > MOST_BLOCKS) return false;
  const layers = layersOf(boxes.length, edges);
  const loops = edges.filter(({ from, to }) => from === to);
  const wires = edges
    .filter(({ from, to }) => from !== to)
    .map((edge) => {
      const [upper, lower] = [edge.from, edge.to].sort((a, b) => layers[a] - layers[b]);
      return { edge, upper, lower, first: layers[upper], length: layers[lower] - layers[upper] };
    });
  if (wires.reduce((sum, { length }) => sum + length - 1, boxes.length) > MOST_NODES) return false;
  try {
    placeAcross(boxes, layers, wires, new Set(loops.map(({ from }) => from)));
  } catch (error) {
    // dagre recurses along the longest path, and browsers differ in how deep they let it go.
    if (["RangeError", "InternalError"].includes(error.name)) return false;
    throw error;
  }
  attach(boxes, wires);
  placeDown(boxes, layers, wires);
  for (const { edge, upper, lower, xs, turns } of wires) {
    const corners = turns.flatMap((y, step) => [
      [xs[step], y],
      [xs[step + 1], y],
    ]);
    const start = [xs[0], boxes[upper].y + boxes[upper].height];
    edge.points = [start, ...corners, [xs.at(-1), boxes[lower].y]];
    if (edge.from === lower) edge.points.reverse();
  }
  for (const edge of loops) edge.points = loopAround(boxes[edge.from]);
  return true;
}

// Gives each box its x, and each wire its `xs`: one for each layer from its upper to its lower box.
function placeAcross(boxes, layers, wires, looping) {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ ranker: "none" });
  // A strip is what keeps one x through its layers: a box, or a straight stretch of a wire.
  const strips = boxes.map(({ width, height }, block) => {
    const room = width + (looping.has(block) ? LOOP_WIDTH : 0);
    // dagre keeps every second rank for the labels of edges.
    const strip = { width: room, height, rank: 2 * layers[block], layers: [layers[block]] };
    graph.setNode(String(block), strip);
    return strip;
  });
  // dagre starts from the order of the edges. With back edges first, it finds how the loops nest.
  const goesDown = ({ edge, upper }) => edge.from === upper;
  wires.sort((a, b) => goesDown(a) - goesDown(b) || b.length - a.length);
  wires.forEach((wire, number) => {
    graph.setEdge(String(wire.upper), String(wire.lower), (wire.route = {}), String(number));
  });
  dagre.layout(graph);
  for (const wire of wires) {
    let strip;
    const passing = wire.route.points.slice(1, -1).filter((point, step) => step % 2);
    wire.strips = passing.map(({ x }, step) => {
      if (x !== strip?.x) strips.push((strip = { x, width: 0, layers: [] }));
      strip.layers.push(wire.first + 1 + step);
      return strip;
    });
  }
  squeeze(strips);
  boxes.forEach((box, block) => (box.x = strips[block].left));
  for (const wire of wires) {
    const [start, end] = [middle(boxes[wire.upper]), middle(boxes[wire.lower])];
    wire.xs = [start, ...wire.strips.map(({ left }) => left), end];
  }
}

// dagre lines a block up with the edge that leads to it, so each loop would push the rest of the
// picture sideways. This keeps its order in the least width: each strip goes half way between its
// places with everything pushed to the left, and with everything pushed to the right.
function squeeze(strips) {
  const pushed = (ordered) => {
    const taken = [];
    return ordered.map(({ width, layers }) => {
      const start = Math.max(...layers.map((layer) => taken[layer] ?? 0));
      const margin = width ? BOX_GAP / 2 : EDGE_GAP / 2;
      for (const layer of layers) taken[layer] = start + width + 2 * margin;
      return { near: start + margin, far: start + margin + width };
    });
  };
  const ordered = [...strips].sort((a, b) => a.x - b.x);
  const [fromLeft, fromRight] = [pushed(ordered), pushed([...ordered].reverse()).reverse()];
  const lefts = ordered.map((strip, place) => (fromLeft[place].near - fromRight[place].far) / 2);
  const least = Math.min(...lefts);
  ordered.forEach((strip, place) => (strip.left = Math.round(lefts[place] - least)));
}

const middle = ({ x, width }) => Math.round(x + width / 2);

// Moves the ends of each wire along the sides of its boxes, to where the wire can run straight.
function attach(boxes, wires) {
  const [below, above] = [boxes.map(() => []), boxes.map(() => [])];
  for (const wire of wires) {
    const [upper, lower] = [boxes[wire.upper], boxes[wire.lower]];
    const isUnderWiderBox = wire.length === 1 && lower.width > upper.width;
    const wanted = isUnderWiderBox ? within(lower, wire.xs[0]) : wire.xs[1];
    below[wire.upper].push({ wire, step: 0, wanted });
  }
  below.forEach((ends, block) => spread(ends, boxes[block]));
  for (const wire of wires) {
    above[wire.lower].push({ wire, step: wire.length, wanted: wire.xs[wire.length - 1] });
  }
  above.forEach((ends, block) => spread(ends, boxes[block]));
}

const within = ({ x, width }, wanted) => clamp(wanted, x + 2 * EDGE_GAP, x + width - 2 * EDGE_GAP);

// Puts each end as near to its wanted x as the other ends on that side of the box allow.
function spread(ends, { x, width }) {
  const gap = Math.min(EDGE_GAP, width / (ends.length + 1));
  ends.sort((a, b) => a.wanted - b.wanted);
  let previous = x;
  ends.forEach(({ wire, step, wanted }, place) => {
    const last = x + width - gap * (ends.length - place);
    wire.xs[step] = previous = clamp(wanted, previous + gap, last);
  });
}

// Gives each box its y, and each wire its `turns`: the y at which it moves sideways in each gap.
function placeDown(boxes, layers, wires) {
  const rows = [];
  boxes.forEach((box, block) => (rows[layers[block]] ??= { boxes: [], moves: [] }).boxes.push(box));
  for (const wire of wires) {
    wire.turns = [];
    for (let step = 0; step < wire.length; step++) {
      const [from, to] = wire.xs.slice(step);
      if (from !== to) rows[wire.first + step].moves.push({ wire, step, from, to });
    }
  }
  let y = 0;
  for (const row of rows) {
    for (const box of row.boxes) box.y = y;
    y += Math.max(...row.boxes.map(({ height }) => height));
    const lastTrack = chooseTracks(row.moves);
    for (const { wire, step, track } of row.moves) {
      wire.turns[step] = y + LAYER_GAP / 2 - 2 + track * TRACK_GAP;
    }
    y += LAYER_GAP + lastTrack * TRACK_GAP;
  }
}

// Of two wires that move the same way, the one in front turns first, so that they do not cross.
function chooseTracks(moves) {
  const lead = ({ from, to }) => (from < to ? from : -from);
  moves.sort((a, b) => lead(b) - lead(a));
  let lastTrack = 0;
  moves.forEach((move, place) => {
    const tracks = moves
      .slice(0, place)
      .filter((other) => meet(move, other))
      .map(({ track }) => track);
    move.track = Math.max(-1, ...tracks) + 1;
    lastTrack = Math.max(lastTrack, move.track);
  });
  return lastTrack;
}

const meet = (a, b) =>
  Math.min(a.from, a.to) < Math.max(b.from, b.to) + TRACK_GAP &&
  Math.min(b.from, b.to) < Math.max(a.from, a.to) + TRACK_GAP;

// From the last row of a box, along its right side, to the first.
function loopAround({ x, y, width, height }) {
  const [side, top, bottom] = [x + width, y + 11, y + height - 11];
  return [
    [side, bottom],
    [side + LOOP_WIDTH, bottom],
    [side + LOOP_WIDTH, top],
    [side, top],
  ];
}
