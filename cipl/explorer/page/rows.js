// Every pane is a list of rows, be they lines of code, nodes of the tree or lines in a block.
//
// A row has:
//   text      all that it says
//   span      where in the source it came from, or null
//   pieces()  its text in parts, each { text, style, value?, defines?, start?, end? }
// and may have:
//   gutter    what stands in its margin, if not its source line
//   lines     further source lines that highlight it
//   change    "added" or "removed"
//   style     a class of its own
//   messages  the diagnostics and remarks that sit on it
//
// Pieces with the same `value` name the same thing, wherever they stand.

import { counted, element, printable, prose } from "./elements.js";

export function spanOf([line, column, endLine, endColumn]) {
  return line ? { line, column, endLine, endColumn } : null;
}

export const comesFrom = (row, line) => row.span?.line === line || row.lines?.has(line) === true;

export const rowOfPieces = (pieces, span) => ({
  text: pieces.map((piece) => piece.text).join(""),
  span,
  pieces: () => pieces,
});

export function rowElement(row, index) {
  const code = element("span", "code");
  for (const piece of row.pieces()) code.append(pieceElement(piece));
  const gutter = element("span", "gutter", String(row.gutter ?? row.span?.line ?? ""));
  const made = element("div", `row ${row.change ?? ""} ${row.style ?? ""}`, gutter, code);
  made.dataset.row = index;
  const remarks = row.messages?.filter(({ severity }) => severity === "remark") ?? [];
  if (remarks.length) code.append(badgeElement(remarks));
  row.messages?.forEach((message, place) => made.append(messageElement(message, place)));
  return made;
}

// Stands for the remarks of a line until they are opened.
function badgeElement(remarks) {
  const made = element("span", "badge");
  made.dataset.label = counted(remarks.length, "remark");
  made.title = remarks.map(({ message }) => printable(message)).join("\n");
  return made;
}

function pieceElement({ text, style, value, defines, start, end }) {
  if (!style && !value && !start) return printable(text);
  const made = element("span", style, printable(text));
  if (value) made.dataset.value = value;
  if (defines) made.classList.add("defines");
  if (start) Object.assign(made.dataset, { start, end });
  return made;
}

function messageElement({ severity, code, span, message, hint, notes }, place) {
  const heading = element("b", "", code ? `${severity} ${code}` : severity);
  const made = element("div", `message ${severity}`, element("p", "", heading, ...prose(message)));
  if (span[0]) heading.after(element("i", "", `${span[0]}:${span[1]}`));
  made.dataset.message = place;
  const aside = (label, text) => element("p", "aside", element("i", "", label), ...prose(text));
  for (const [[line], text] of notes) made.append(aside(line ? `line ${line}` : "note", text));
  if (hint) made.append(aside("hint", hint));
  return made;
}
