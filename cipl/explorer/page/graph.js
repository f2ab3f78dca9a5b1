// Where the boxes and edges of a control-flow graph go.
//
// layers.js gives each box its layer, and order.js its neighbours. An edge becomes a wire with right
// angles: it runs straight down, and moves sideways only in the gaps next to its two boxes.

import { clamp } from "./elements.js";
import { layersOf } from "./layers.js";
import { leftToRight } from "./order.js";

const BOX_GAP = 20;
const EDGE_GAP = 14;
const LAYER_GAP = 28;
const TRACK_GAP = 8;
const LOOP_WIDTH = 14;

// `boxes` have a width and a height, and get an x and a y. `edges` are { from, to }, and get their
// `points`.
export function layOutGraph(boxes, edges) {
  layersOf(boxes.length, edges).forEach((layer, block) => {
    const box = boxes[block];
    Object.assign(box, { layer, layers: [layer], room: box.width, above: [], below: [] });
  });
  const loops = edges.filter(({ from, to }) => from === to);
  for (const { from } of loops) boxes[from].room += LOOP_WIDTH;
  const wires = edges.filter(({ from, to }) => from !== to).map((edge) => connect(boxes, edge));
  squeeze(leftToRight(boxes));
  attach(boxes);
  placeDown(boxes, wires);
  for (const { edge, upper, lower, isBack, start, end, moves } of wires) {
    const corners = moves.flatMap(({ from, to, y }) => [from, to].map((x) => [x, y]));
    edge.points = [[start, upper.y + upper.height], ...corners, [end, lower.y]];
    if (isBack) edge.points.reverse();
  }
  for (const edge of loops) edge.points = loopAround(boxes[edge.from]);
}

// A wire goes down, whichever way its edge points. Its `layers` are those that it passes through.
function connect(boxes, edge) {
  const [upper, lower] = [boxes[edge.from], boxes[edge.to]].sort((a, b) => a.layer - b.layer);
  const length = lower.layer - upper.layer;
  const layers = Array.from({ length: length - 1 }, (_, passed) => upper.layer + 1 + passed);
  const wire = { edge, upper, lower, length, layers, room: 0, isBack: upper === boxes[edge.to] };
  upper.below.push(wire);
  lower.above.push(wire);
  return wire;
}

// Gives each box and wire its x, in the least width that keeps their order: half way between its
// places with everything pushed to the left, and with everything pushed to the right.
function squeeze(order) {
  const pushed = (strips) => {
    const taken = [];
    return strips.map(({ room, layers }) => {
      const start = layers.reduce((most, layer) => Math.max(most, taken[layer] ?? 0), 0);
      const margin = room ? BOX_GAP / 2 : EDGE_GAP / 2;
      for (const layer of layers) taken[layer] = start + room + 2 * margin;
      return { near: start + margin, far: start + margin + room };
    });
  };
  const [fromLeft, fromRight] = [pushed(order), pushed(order.toReversed()).reverse()];
  const xs = order.map((strip, place) => (fromLeft[place].near - fromRight[place].far) / 2);
  const least = xs.reduce((least, x) => Math.min(least, x), 0);
  order.forEach((strip, place) => (strip.x = Math.round(xs[place] - least)));
}

const middle = ({ x, width }) => Math.round(x + width / 2);

// Gives each wire the x of its `start` and its `end`, so that it runs straight where it can.
function attach(boxes) {
  const wantedStart = ({ upper, lower, length, x }) => {
    if (length > 1) return x;
    return lower.width > upper.width ? within(lower, middle(upper)) : middle(lower);
  };
  for (const box of boxes) spread(box, box.below, "start", wantedStart);
  for (const box of boxes) {
    spread(box, box.above, "end", ({ length, x, start }) => (length > 1 ? x : start));
  }
}

const within = ({ x, width }, wanted) => clamp(wanted, x + 2 * EDGE_GAP, x + width - 2 * EDGE_GAP);

// Puts each wire as near to its wanted x as the others on that side of the box allow.
function spread({ x, width }, wires, side, wanted) {
  const gap = Math.min(EDGE_GAP, width / (wires.length + 1));
  let previous = x;
  wires.sort((a, b) => wanted(a) - wanted(b));
  wires.forEach((wire, place) => {
    const last = x + width - gap * (wires.length - place);
    wire[side] = previous = clamp(wanted(wire), previous + gap, last);
  });
}

// Gives each box its y, and each wire its `moves` sideways, as { from, to, y }.
function placeDown(boxes, wires) {
  const rows = [];
  for (const box of boxes) (rows[box.layer] ??= { boxes: [], moves: [] }).boxes.push(box);
  for (const wire of wires) {
    const x = wire.length > 1 ? wire.x : wire.start;
    wire.moves = [
      { from: wire.start, to: x, row: rows[wire.upper.layer] },
      { from: x, to: wire.end, row: rows[wire.lower.layer - 1] },
    ].filter(({ from, to }) => from !== to);
    for (const move of wire.moves) move.row.moves.push(move);
  }
  let y = 0;
  for (const row of rows) {
    for (const box of row.boxes) box.y = y;
    y += Math.max(...row.boxes.map(({ height }) => height));
    const lastTrack = chooseTracks(row.moves);
    for (const move of row.moves) move.y = y + LAYER_GAP / 2 - 2 + move.track * TRACK_GAP;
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
