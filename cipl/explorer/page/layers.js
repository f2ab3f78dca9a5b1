// The layer of each block in the picture of a control-flow graph. Block 0 is the entry.
//
// Every edge points down, unless it goes back to the top of a loop. What follows a loop stands
// below all of the loop, as in the source. That keeps the picture narrow enough for its pane.

// An edge is { from, to }, two numbers of blocks.
export function layersOf(count, edges) {
  const all = [...edges, ...exitsAfterLoops(count, edges)];
  const place = reversePostorder(count, all);
  const downwards = all
    .filter(({ from, to }) => from !== to)
    .map(({ from, to }) => (place[from] < place[to] ? [from, to] : [to, from]))
    .sort(([first], [second]) => place[first] - place[second]);
  const layers = new Array(count).fill(0);
  for (const [upper, lower] of downwards)
    layers[lower] = Math.max(layers[lower], layers[upper] + 1);
  return layers;
}

// Edges that are not drawn, from the end of each loop to the blocks that the loop leaves for.
function exitsAfterLoops(count, edges) {
  const place = reversePostorder(count, edges);
  const [successors, predecessors] = [neighbours(count, edges), neighbours(count, turned(edges))];
  return predecessors.flatMap((before, header) => {
    const latches = before.filter((block) => place[block] >= place[header]);
    if (!latches.length) return [];
    const loop = new Set([header, ...latches]);
    for (const block of loop) {
      for (const earlier of block === header ? [] : predecessors[block]) loop.add(earlier);
    }
    const exits = [...loop].flatMap((block) => successors[block]).filter((to) => !loop.has(to));
    return latches.flatMap((from) => exits.map((to) => ({ from, to })));
  });
}

const turned = (edges) => edges.map(({ from, to }) => ({ from: to, to: from }));

function neighbours(count, edges) {
  const lists = Array.from({ length: count }, () => []);
  for (const { from, to } of edges) lists[from].push(to);
  return lists;
}

// The place of each block in that order. The IR as lowered may have blocks that nothing reaches.
function reversePostorder(count, edges) {
  const untried = neighbours(count, edges);
  const place = new Array(count);
  const seen = new Set();
  let free = count;
  for (let root = 0; root < count; root++) {
    const path = seen.has(root) ? [] : [root];
    while (path.length) {
      seen.add(path.at(-1));
      const next = untried[path.at(-1)].pop();
      if (next === undefined) place[path.pop()] = --free;
      else if (!seen.has(next)) path.push(next);
    }
  }
  return place;
}
