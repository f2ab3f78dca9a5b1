// A diagnostic or a fault as an element, for the list under an editor, a tooltip or a console.

import { button, element, prose } from "./dom";
import type { Problem, Span } from "./protocol";

/** A problem has a button for each of these that it can use. */
export interface Actions {
  goTo?: (span: Span) => void;
  fix?: (edits: [Span, string][]) => void;
  explain?: (code: string) => Promise<string | null>;
}

export function problemElement(problem: Problem, { goTo, fix, explain }: Actions): HTMLElement {
  const { severity, code, span, message, hint, notes, calls } = problem;
  const place = (span: Span) =>
    span[0] && goTo ? [button("place", () => goTo(span), `line ${span[0]}`)] : [];
  const aside = (label: string, ...parts: (Node | string)[]) =>
    element("p", "aside", element("i", "", label), ...parts);
  const heading = element("p", "", element("b", "", severity), ...place(span), ...prose(message));
  const made = element(
    "div",
    `problem ${severity === "warning" ? "warning" : "error"}`,
    heading,
    ...notes.map(([span, text]) => aside("note", ...place(span), ...prose(text))),
    ...calls.map((call) => aside("in", call)),
    ...(hint ? [aside("hint", ...prose(hint))] : []),
  );
  const repair = problem.fix;
  if (repair && fix) heading.append(button("fix", () => fix(repair.edits), ...prose(repair.title)));
  if (code && explain) {
    const more = button("why", () => showExplanation(code, explain), code);
    heading.append(Object.assign(more, { title: `Explain ${code}` }));
  }
  return made;
}

/** The text is a title and paragraphs, with examples between fences. */
async function showExplanation(code: string, explain: Required<Actions>["explain"]) {
  const [title, ...rest] = ((await explain(code)) ?? code).split("\n");
  const parts = rest
    .join("\n")
    .split(/^```.*\n/m)
    .flatMap((part, index): HTMLElement[] => {
      if (index % 2) return [element("pre", "", part)];
      return part
        .trim()
        .split("\n\n")
        .map((text) => element("p", "", ...prose(text.replaceAll("\n", " "))));
    });
  const dialog = document.querySelector<HTMLDialogElement>("#explanation")!;
  dialog.querySelector("h2")!.replaceChildren(...prose(title));
  dialog.querySelector("div")!.replaceChildren(...parts);
  dialog.showModal();
}

/** Python could not be loaded, or cipl itself has failed. */
export function failureElement(error: unknown): HTMLElement {
  const details = String(error instanceof Error ? error.message : error);
  const isTooDeep = /RecursionError|call stack size|too much recursion/.test(details);
  const words = isTooDeep
    ? "this program is nested too deeply for a browser. The installed command can take it."
    : "cipl could not do this. If it happens again after a reload, please report it.";
  const more = element(
    "details",
    "",
    element("summary", "", "Details"),
    element("pre", "", details),
  );
  return element(
    "div",
    "problem error",
    element("p", "", element("b", "", "failure"), words),
    more,
  );
}
