// The table of panes, in the order of the compiler's stages.
//
// `content(workspace)` gives { rows, caption?, boxes?, edges? }, or { whyNot }. It is called when
// the pane is first shown, and again whenever its `edition(workspace)` changes.

import { ASSEMBLY, IR, LLVM, OWN_OUTPUT, TAC, codeRows } from "./code.js";
import { functionsOf, graphDrawing, treeDrawing } from "./drawings.js";
import { counted, element } from "./elements.js";
import { Listing } from "./listing.js";
import { Picture, READABLE_SCALE } from "./picture.js";
import { comesFrom } from "./rows.js";
import { sourceRows } from "./source.js";
import { symbolRows, tokenRows } from "./tables.js";

const atPass = ({ history }) => `${history?.target} ${history?.index}`;

// `needs` names the part of the program's data that a pane shows, if that may be missing.
function paneKind({ needs, content, ...rest }) {
  const isReached = (program) => !needs || needs in program;
  const orWhyNot = (workspace) =>
    isReached(workspace.program) ? content(workspace) : { whyNot: workspace.program.whyNot };
  return { View: Listing, needs, ...rest, isReached, content: orWhyNot };
}

function codeKind(name, title, notation, caption) {
  const content = ({ program }) => ({
    rows: codeRows(program[name], notation, name),
    caption: [caption(program)],
  });
  return { name, title, needs: name, content };
}

const SHARED_KINDS = [
  {
    name: "source",
    title: "Source",
    edition: ({ history }) => history?.target,
    content: ({ program, messages }) => ({
      rows: sourceRows(program, messages),
      caption: [counted(program.source.length, "line")],
    }),
  },
  {
    name: "tokens",
    title: "Tokens",
    content: ({ program }) => ({
      rows: tokenRows(program.tokens),
      caption: [counted(program.tokens.length, "token")],
    }),
  },
  {
    name: "tree",
    title: "Tree",
    View: Picture,
    smallestFit: READABLE_SCALE,
    content: ({ program }) => ({
      ...treeDrawing(program.tree),
      caption: [counted(program.tree.length, "node")],
    }),
  },
  {
    name: "symbols",
    title: "Symbols",
    content: ({ program }) => ({
      rows: symbolRows(program.symbols),
      caption: [counted(program.symbols.rows.length, "symbol")],
    }),
  },
  codeKind("ir", "IR", IR, () => "before any pass"),
  { name: "ssa", title: "SSA", needs: "plans", edition: atPass, content: passContent },
  {
    name: "cfg",
    title: "CFG",
    View: Picture,
    needs: "plans",
    edition: (workspace) => `${atPass(workspace)} ${workspace.drawnFunction}`,
    content: graphContent,
    follow: followIntoFunction,
  },
  codeKind("tac", "TAC", TAC, () => "three-address code"),
  codeKind("llvm", "LLVM", LLVM, () => "before LLVM's own passes"),
  codeKind("assembly", "Assembly", ASSEMBLY, (program) => `for ${program.cpu}`),
];

export const paneKinds = ({ ownOutputs }) =>
  [...SHARED_KINDS, ...ownOutputs.map(ownOutputKind)].map(paneKind);

function ownOutputKind(name) {
  // A short name is an abbreviation.
  const title = name.length <= 3 ? name.toUpperCase() : name[0].toUpperCase() + name.slice(1);
  return codeKind(name, title, OWN_OUTPUT, () => `--emit ${name}`);
}

function passContent({ history }) {
  const { name, summary } = history.step;
  return {
    rows: codeRows(history.linesAt(history.index), IR, "ssa"),
    caption: [element("b", "", name), ` ${summary}`],
  };
}

function drawnFunctions({ history }) {
  const present = history.linesAt(history.index).filter(([, , change]) => change !== "removed");
  return functionsOf(codeRows(present, IR, "ssa"));
}

function graphContent(workspace) {
  const { history, drawnFunction } = workspace;
  const functions = drawnFunctions(workspace);
  if (!functions.length) return { whyNot: "The program has no functions." };
  const shown = functions.find(({ name }) => name === drawnFunction) ?? functions.at(-1);
  const chooser = element("select", "", ...functions.map(({ name }) => new Option(name)));
  // Without `autocomplete`, Back would put an earlier choice into the chooser alone.
  Object.assign(chooser, { value: shown.name, ariaLabel: "Function", autocomplete: "off" });
  chooser.addEventListener("change", () => workspace.drawFunction(chooser.value));
  const caption = [chooser, history.index ? `after ${history.step.name}` : "before any pass"];
  return { caption, ...graphDrawing(shown.rows) };
}

// The graph turns to the function that has code from a line.
function followIntoFunction(workspace, span) {
  const functions = drawnFunctions(workspace);
  const holders = functions.filter(
    (each) => each.span?.line === span.line || each.rows.some((row) => comesFrom(row, span.line)),
  );
  // Inlining leaves copies of a line elsewhere. Its home is the nearest function that starts above.
  const home = holders.findLast((each) => each.span?.line <= span.line) ?? holders[0];
  if (home) workspace.drawnFunction = home.name;
}
