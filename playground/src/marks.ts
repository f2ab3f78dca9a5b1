// What is drawn on the text of an editor: colours, breakpoints, and the lines that the views show.

import { RangeSet, StateEffect, StateField, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter, lineNumbers } from "@codemirror/view";
import type { BlockInfo, DecorationSet } from "@codemirror/view";
import type { Span } from "./protocol";

/** cipl counts code points, and the editor counts UTF-16 units. */
export function rangeOf(doc: Text, [line, column, endLine, endColumn]: Span) {
  const offset = (line: number, column: number) => {
    if (line < 1 || line > doc.lines) return line < 1 ? 0 : doc.length;
    const { from, text } = doc.line(line);
    if (!/[\ud800-\udbff]/.test(text)) return from + Math.min(column - 1, text.length);
    return from + [...text].slice(0, column - 1).join("").length;
  };
  return { from: offset(line, column), to: offset(endLine, endColumn) };
}

/** Decorations that are replaced all at once, and until then move with the text. */
export class Layer {
  #replace = StateEffect.define<DecorationSet>();
  field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { changes, effects }) =>
      effects.findLast((effect) => effect.is(this.#replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  /** Each class goes on a span, or on the line with that number. */
  showing(doc: Text, marks: [string, Span | number][]) {
    const ranges = marks.flatMap(([name, place]): Range<Decoration>[] => {
      if (typeof place === "number") {
        if (place < 1 || place > doc.lines) return [];
        return [Decoration.line({ class: name }).range(doc.line(place).from)];
      }
      const { from, to } = rangeOf(doc, place);
      return from < to ? [Decoration.mark({ class: name }).range(from, to)] : [];
    });
    return this.#replace.of(Decoration.set(ranges, true));
  }
}

const DOT = new (class extends GutterMarker {
  elementClass = "breakpoint";
})();

export const setBreakpoints = StateEffect.define<number[]>();

const dotsAt = (doc: Text, lines: number[]) =>
  RangeSet.of(
    lines.filter((line) => line <= doc.lines).map((line) => DOT.range(doc.line(line).from)),
    true,
  );

function linesOf(doc: Text, dots: RangeSet<GutterMarker>): number[] {
  const lines = new Set<number>();
  dots.between(0, doc.length, (from) => void lines.add(doc.lineAt(from).number));
  return [...lines];
}

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(dots, { changes, effects, newDoc }) {
    const wanted = effects.findLast((effect) => effect.is(setBreakpoints))?.value;
    if (!wanted && changes.empty) return dots;
    // A dot must stand at the start of its line, also after two lines have been joined.
    return dotsAt(newDoc, wanted ?? linesOf(newDoc, dots.map(changes)));
  },
});

export const breakpointsIn = ({ state }: EditorView) =>
  linesOf(state.doc, state.field(breakpoints));

export function toggleBreakpoint(view: EditorView, position = view.state.selection.main.head) {
  const lines = new Set(breakpointsIn(view));
  const { number } = view.state.doc.lineAt(position);
  if (!lines.delete(number)) lines.add(number);
  view.dispatch({ effects: setBreakpoints.of([...lines]) });
  return true;
}

const domEventHandlers = {
  mousedown: (view: EditorView, line: BlockInfo) => toggleBreakpoint(view, line.from),
};

export const marginWithBreakpoints = [
  breakpoints,
  gutter({
    class: "breakpoints",
    markers: ({ state }) => state.field(breakpoints),
    domEventHandlers,
    renderEmptyElements: true,
  }),
  lineNumbers({ domEventHandlers }),
];
