// The tokens and the symbols, as rows whose columns line up.

import { rowOfPieces, spanOf } from "./rows.js";
import { symbolValue } from "./source.js";

const WIDEST_COLUMN = 32;

export function tokenRows(tokens) {
  return tokens.map(([kind, text, span]) => {
    const pieces = [
      { text: String(span[1]).padEnd(5), style: "faint" },
      { text: kind.padEnd(9), style: "faint" },
      { text, style: kind },
    ];
    return rowOfPieces(pieces, spanOf(span));
  });
}

export function symbolRows({ headings, rows }) {
  const widths = headings.map((heading, column) => {
    const widest = rows.reduce((most, [cells]) => Math.max(most, cells[column].length), 0);
    return Math.min(Math.max(widest, heading.length), WIDEST_COLUMN);
  });
  const spaced = (pieces) =>
    pieces.flatMap((piece, column) => {
      const gap = Math.max(widths[column] - piece.text.length, 0) + 2;
      return [piece, { text: " ".repeat(gap) }];
    });
  const styles = { name: "", type: "type", parameters: "type" };
  const body = rows.map(([cells, span, uses], index) => {
    const pieces = cells.map((text, column) => ({
      text,
      style: styles[headings[column]] ?? "faint",
    }));
    Object.assign(pieces[0], { value: symbolValue(index), defines: true });
    const lines = new Set(uses.map(([line]) => line));
    return { ...rowOfPieces(spaced(pieces), spanOf(span)), lines };
  });
  return [rowOfPieces(spaced(headings.map((text) => ({ text, style: "label" }))), null), ...body];
}
