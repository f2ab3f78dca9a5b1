// The order, from left to right, of the boxes and wires of a control-flow graph.
//
// Each box hangs from one of the wires that come down to it, and its own wires hang from it in some
// order. That makes a tree, and the order is the tree's preorder. So a wire keeps one place between
// its ends, however long it is, and can cross another only on its way into a box.

// Counting the crossings takes a look at each wire in each layer. This many take about 0.1 s.
const MOST_LOOKS = 2_000_000;

// A box is { layer, above, below }, with lists of wires. A wire is { upper, lower, length, isBack }.
export function leftToRight(boxes) {
  // Loops nest on the left, and edges that skip code nest on the right.
  const side = ({ isBack, length }) => (isBack ? -length : length);
  for (const { above, below } of boxes) {
    above.sort((a, b) => a.isBack - b.isBack || a.length - b.length);
    below.sort((a, b) => side(a) - side(b));
  }
  untangle(boxes);
  return preorder(boxes);
}

function preorder(boxes) {
  const order = [];
  const waiting = boxes.filter(({ above }) => !above.length).reverse();
  while (waiting.length) {
    const next = waiting.pop();
    next.place = order.push(next);
    if (next.below) waiting.push(...next.below.toReversed());
    else if (next.lower.above[0] === next) waiting.push(next.lower);
  }
  return order;
}

// Swaps two wires on one side of a box, for as long as that leaves fewer crossings.
function untangle(boxes) {
  const wires = boxes.flatMap(({ below }) => below);
  const gaps = [];
  for (const wire of wires) {
    for (let layer = wire.upper.layer; layer < wire.lower.layer; layer++) {
      (gaps[layer] ??= []).push(wire);
    }
  }
  let looks = 0;
  const countCrossings = () => {
    looks += preorder(boxes).length;
    return wires.reduce((count, wire) => {
      if (wire === wire.lower.above[0]) return count;
      const others = gaps[wire.lower.layer - 1];
      looks += others.length;
      return count + others.filter((other) => crosses(wire, other)).length;
    }, 0);
  };
  let fewest = countCrossings();
  for (let before = Infinity; fewest < before;) {
    before = fewest;
    for (const swap of swaps(boxes)) {
      if (!fewest || looks > MOST_LOOKS) return;
      swap();
      const count = countCrossings();
      if (count < fewest) fewest = count;
      else swap();
    }
  }
}

// Whether two wires change sides just above the box at which the first one ends.
function crosses(wire, other) {
  const end = other.lower.layer === wire.lower.layer ? other.lower : other;
  return (wire.place - other.place) * (wire.lower.place - end.place) < 0;
}

function* swaps(boxes) {
  const swap = (list, a, b) => () => ([list[a], list[b]] = [list[b], list[a]]);
  for (const { above, below } of boxes) {
    for (let a = 1; a < above.length; a++) yield swap(above, 0, a);
    for (let a = 1; a < below.length; a++) for (let b = 0; b < a; b++) yield swap(below, a, b);
  }
}
