// The source as rows. The compiler's own tokens colour it, so this knows no language.

import { spanOf } from "./rows.js";

export const symbolValue = (index) => `symbol ${index}`;

export function sourceRows(program, messages) {
  const tokens = byLine(program.tokens, ([, , span]) => span[0]);
  const messagesAt = byLine(messages, ({ span }) => Math.min(span[0], program.source.length));
  const names = namesByPlace(program.symbols.rows);
  // A program that is refused as a whole has no tokens.
  const between = program.tokens.length ? "comment" : "";
  const rows = program.source.map((text, index) => {
    const line = index + 1;
    const messages = messagesAt.get(line);
    const pieces = () => {
      const plain = linePieces(text, tokens.get(line) ?? [], names, between);
      return underlined(plain, messages ?? []);
    };
    return { text, span: spanOf([line, 1, line, 1]), messages, pieces };
  });
  if (messagesAt.has(0)) {
    rows.push({ text: "", span: null, messages: messagesAt.get(0), pieces: () => [] });
  }
  return rows;
}

function byLine(items, lineOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(lineOf(item))) groups.set(lineOf(item), []);
    groups.get(lineOf(item)).push(item);
  }
  return groups;
}

function namesByPlace(symbols) {
  const names = new Map();
  symbols.forEach(([, [line, column], uses], index) => {
    const value = symbolValue(index);
    for (const [line, column] of uses) names.set(`${line}:${column}`, { value });
    names.set(`${line}:${column}`, { value, defines: true });
  });
  return names;
}

function linePieces(text, tokens, names, between) {
  const characters = Array.from(text); // Columns count code points.
  const pieces = [];
  let start = 1;
  const takeUpTo = (end, style, name) => {
    if (end <= start) return;
    const text = characters.slice(start - 1, end - 1).join("");
    pieces.push({ text, style, start, end, ...name });
    start = end;
  };
  for (const [kind, , [line, column, endLine, endColumn]] of tokens) {
    takeUpTo(column, between);
    takeUpTo(
      endLine > line ? characters.length + 1 : endColumn,
      kind,
      names.get(`${line}:${column}`),
    );
  }
  takeUpTo(characters.length + 1, between);
  return pieces;
}

// Something that is missing has no width, so it marks the piece that it should follow.
function underlined(pieces, messages) {
  for (const { severity, span } of messages) {
    const [line, column, endLine, endColumn] = span;
    const end = endLine > line ? Infinity : endColumn;
    let marked = pieces.filter((piece) => piece.start < end && column < piece.end);
    if (!marked.length) marked = pieces.filter((piece) => piece.start < column).slice(-1);
    for (const piece of marked) piece.style += ` under-${severity}`;
  }
  return pieces;
}
