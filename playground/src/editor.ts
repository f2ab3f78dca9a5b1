// CodeMirror, which knows no language: its colours and diagnostics are the compiler's own.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState, Text, type Extension, type Transaction } from "@codemirror/state";
import { EditorView, drawSelection, highlightActiveLineGutter } from "@codemirror/view";
import { highlightSpecialChars, keymap, type ViewUpdate } from "@codemirror/view";
import { button, element } from "./dom";
import { Layer, rangeOf } from "./marks";
import { failureElement, problemElement, type Actions } from "./problems";
import type { Description, Problem, Span } from "./protocol";
import { Stopped, coalesced, type Python } from "./python";

const INDENT = 4;

// As far in as the line above, and one level more inside braces or after a label.
const indentation = indentService.of((context, position) => {
  const own = context.lineAt(position, 1);
  if (own.from === 0) return 0;
  const above = context.simulatedBreak === position ? position : own.from - 1;
  const opens = /(\{|^\w+:|\bbegin)\s*$/i.test(context.lineAt(above, -1).text);
  const closes = /^\s*\}/.test(context.textAfterPos(position, 1));
  return Math.max(0, context.lineIndent(above, -1) + (Number(opens) - Number(closes)) * INDENT);
});

/** Something that is missing has no width, so it marks the word that it should follow. */
function underlined(doc: Text, span: Span) {
  const { from, to } = rangeOf(doc, span);
  const before = doc.sliceString(Math.max(doc.lineAt(from).from, from - 40), from);
  return { from: from < to ? from : from - (/(\w+|\S)$/u.exec(before)?.[0].length ?? 0), to };
}

interface Setting {
  label: string;
  /** Where the editor goes, and where its list of problems. */
  parent: HTMLElement;
  list: HTMLElement;
  analyst: Python;
  language: () => string;
  extensions: Extension;
  onUpdate: (update: ViewUpdate) => void;
  /** Without it, no other language is offered. */
  readAs?: (language: string) => void;
}

export class Editor {
  view: EditorView;
  #setting: Setting;
  #colours = new Layer();
  #highlights = new Layer();
  #latest = Text.empty;
  #problems: Problem[] = [];
  /** The text that they were found in. */
  #described: Text | null = null;
  /** The latest text that was pasted or opened, which may well be in another language. */
  #pasted: Text | null = null;

  constructor(setting: Setting) {
    this.#setting = setting;
    const languageData = () => [
      {
        commentTokens:
          setting.language() === "l" ? { block: { open: "/*", close: "*/" } } : { line: "//" },
        indentOnInput: /^\s*\}$/,
      },
    ];
    const extensions = [
      setting.extensions,
      [history(), drawSelection(), highlightSpecialChars(), highlightActiveLineGutter()],
      [bracketMatching(), highlightSelectionMatches(), EditorView.lineWrapping],
      [indentation, indentOnInput(), indentUnit.of(" ".repeat(INDENT))],
      [this.#colours.field, this.#highlights.field, EditorState.languageData.of(languageData)],
      keymap.of([
        { key: "Mod-Enter", run: () => true }, // The page's own.
        { key: "Mod-.", run: () => this.#fixNearCursor() },
        ...[defaultKeymap, historyKeymap, searchKeymap, indentWithTab].flat(),
      ]),
      EditorView.contentAttributes.of({ "aria-label": setting.label }),
      EditorView.updateListener.of(setting.onUpdate),
    ];
    this.view = new EditorView({
      parent: setting.parent,
      extensions,
      dispatchTransactions: (transactions) => this.#apply(transactions),
    });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** Undo takes it back. */
  replace(text: string, userEvent?: "input.paste") {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, userEvent, selection: { anchor: 0 }, scrollIntoView: true });
  }

  /** Each class goes on a span or a line. The first is scrolled into sight if `reveal`. */
  highlight(marks: [string, Span | number][], reveal = false) {
    const { doc } = this.view.state;
    this.view.dispatch({ effects: this.#highlights.showing(doc, marks) });
    const place = marks[0]?.[1];
    if (!reveal || !place) return;
    const { from } = rangeOf(doc, typeof place === "number" ? [place, 1, place, 1] : place);
    this.view.dispatch({ effects: EditorView.scrollIntoView(from, { yMargin: 40 }) });
  }

  /** What the buttons of a problem in the present text do. */
  get actions(): Actions {
    const { doc } = this.view.state;
    return {
      goTo: (span) => {
        const { from, to } = rangeOf(this.view.state.doc, span);
        this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
        this.view.focus();
      },
      fix: (edits) => {
        if (doc !== this.view.state.doc) return;
        const changes = edits.map(([span, insert]) => ({ ...rangeOf(doc, span), insert }));
        this.view.dispatch({ changes, userEvent: "fix" });
        this.view.focus();
      },
      explain: async (code) =>
        (await this.#setting.analyst.ask<{ text: string | null }>({ kind: "explain", code })).text,
    };
  }

  /** The list is out of date from now on, although Python may be busy with an earlier text. */
  describe = () => {
    this.#setting.list.ariaBusy = "true";
    return this.#describeLatest();
  };

  #describeLatest = coalesced(async () => {
    const { analyst, list, language } = this.#setting;
    const doc = this.#latest;
    const program = { text: doc.toString(), language: language() };
    list.ariaBusy = "true";
    const show = ({ problems, otherLanguage, words }: Description) => {
      if (doc !== this.#latest || program.language !== language()) return;
      if (problems) this.#showProblems(doc, program.text.trim() ? problems : [], otherLanguage);
      const colours = words?.map(([role, span]): [string, Span] => [`is-${role}`, span]);
      if (colours) this.view.dispatch({ effects: this.#colours.showing(doc, colours) });
    };
    try {
      show(await analyst.ask<Description, Description>({ kind: "describe", program }, show));
    } catch (error) {
      if (error instanceof Stopped) throw error;
      list.replaceChildren(failureElement(error));
      list.ariaBusy = "false";
    }
  });

  /** Python gets a new text first, and works while the editor draws it. */
  #apply(transactions: readonly Transaction[]) {
    const edit = transactions.findLast(({ docChanged }) => docChanged);
    if (edit) {
      this.#latest = edit.newDoc;
      this.#pasted = edit.isUserEvent("input.paste") ? edit.newDoc : null;
      this.describe();
    }
    this.view.update(transactions);
  }

  #showProblems(doc: Text, problems: Problem[], otherLanguage?: string | null) {
    const { list, readAs } = this.#setting;
    const wasPasted = this.#pasted === doc;
    this.#pasted = null;
    if (otherLanguage && readAs && wasPasted) return readAs(otherLanguage);
    [this.#problems, this.#described] = [problems, doc];
    const { actions } = this;
    const diagnostics = problems.map((problem): Diagnostic => ({
      ...underlined(doc, problem.span),
      severity: problem.severity === "warning" ? "warning" : "error",
      message: problem.message,
      renderMessage: () => problemElement(problem, { fix: actions.fix }),
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    list.replaceChildren(...problems.map((problem) => problemElement(problem, actions)));
    const other = BUILT.languages.find(({ name }) => name === otherLanguage);
    if (other && readAs) {
      const offer = button("fix", () => readAs(other.name), `Read it as ${other.title}`);
      list.prepend(element("div", "problem remark", `This looks like ${other.title}.`, offer));
    }
    list.ariaBusy = "false";
  }

  #fixNearCursor() {
    const { doc, selection } = this.view.state;
    const distance = ({ span }: Problem) => Math.abs(rangeOf(doc, span).from - selection.main.head);
    const [nearest] = this.#problems
      .filter(({ fix }) => fix)
      .sort((a, b) => distance(a) - distance(b));
    if (nearest?.fix && this.#described === doc) this.actions.fix?.(nearest.fix.edits);
    return true;
  }
}
