// Each source line that became code has a hue, and so has every row that came from it.

// Neighbours in this list are far apart on the colour wheel. Red and yellow have other meanings.
const HUES = [255, 55, 185, 300, 120, 215, 345];

export function huesOfLines({ ir = [] }) {
  const lines = [...new Set(ir.map(([, [line]]) => line))].filter(Boolean).sort((a, b) => a - b);
  return new Map(lines.map((line, place) => [line, HUES[place % HUES.length]]));
}
