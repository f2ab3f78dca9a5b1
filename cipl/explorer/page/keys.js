// The keyboard. One table gives the bindings, the help dialog and the hints at the foot.

import { byId, element } from "./elements.js";
import { definitionsAmong, occurrences } from "./pointing.js";
import { PANE_KEYS } from "./workspace.js";

const PAGE_ROWS = 25;
const SIDE_STEP = 120;
const CHOOSER_KEYS = /^(Arrow|Page|Home|End)/;

// `run` gets the workspace, the pane that has the focus, and the place of the key among `keys`.
// Of a pair of keys, the first goes back and the second forwards.
const BINDINGS = [
  {
    keys: [...PANE_KEYS],
    label: ["1", "…", "0"],
    help: "Show or hide a pane, by the key that stands before its name",
    hint: "panes",
    run: (workspace, pane, place) =>
      workspace.panes[place] && workspace.toggle(workspace.panes[place]),
  },
  { keys: [], label: ["Tab"], help: "Go to the next pane" },
  {
    keys: ["ArrowUp", "ArrowDown"],
    label: ["↑", "↓"],
    help: "Move by one row, and highlight its line everywhere",
    hint: "rows",
    run: (workspace, pane, place) => moveBy(workspace, pane, direction(place)),
  },
  {
    keys: ["PageUp", "PageDown"],
    label: ["PgUp", "PgDn"],
    help: "Move by a page",
    run: (workspace, pane, place) => moveBy(workspace, pane, direction(place) * PAGE_ROWS),
  },
  {
    keys: ["Home", "End"],
    help: "Go to the first or the last row",
    run: (workspace, pane, place) => goTo(workspace, pane, place ? pane.rows.length - 1 : 0),
  },
  {
    keys: ["ArrowLeft", "ArrowRight"],
    label: ["←", "→"],
    help: "Choose a value on the row, to see its definition and uses",
    hint: "values",
    run: (workspace, pane, place) => chooseValue(workspace, pane, direction(place)),
  },
  {
    keys: ["<", ">"],
    help: "Scroll sideways",
    run: (workspace, pane, place) => pane.view.scroller.scrollBy(direction(place) * SIDE_STEP, 0),
  },
  { keys: ["d"], help: "Go to the value's definition", run: goToDefinition },
  {
    keys: ["N", "n"],
    help: "Go to the previous or next row with the value, or else from the highlighted line",
    run: (workspace, pane, place) => goToRelated(workspace, pane, direction(place)),
  },
  {
    keys: ["[", "]"],
    help: "Step through the passes",
    hint: "passes",
    run: (workspace, pane, place) => workspace.travel((history) => history.move(direction(place))),
  },
  {
    keys: ["C", "c"],
    help: "Go to the previous or next change that the pass made",
    run: (workspace, pane, place) => goToChange(workspace, direction(place)),
  },
  {
    keys: ["b"],
    help: "Switch the passes and remarks between the two back ends",
    run: (workspace) =>
      workspace.travel((history) => history.choose(history.target === "tac" ? "native" : "tac")),
  },
  {
    keys: ["M", "m"],
    help: "Go to the previous or next error, warning or remark",
    run: (workspace, pane, place) => goToMessage(workspace, direction(place)),
  },
  {
    keys: ["r"],
    help: "Open or close all the remarks",
    run: () => document.body.classList.toggle("all-remarks"),
  },
  {
    keys: ["-", "+", "="],
    label: ["−", "+"],
    help: "Zoom a picture",
    run: (workspace, pane, place) => pane.view.zoom?.(1.25 ** direction(place)),
  },
  { keys: ["f"], help: "Fit a picture to its pane", run: (workspace, pane) => pane.view.fit?.() },
  {
    keys: ["Escape"],
    label: ["Esc"],
    help: "Let go of the line and the value",
    run: ({ pointing }) => pointing.release(),
  },
  {
    keys: ["l"],
    help: "Turn the colours of the source lines off or on",
    run: () => document.body.classList.toggle("untinted"),
  },
  { keys: ["t"], help: "Switch between light and dark", run: switchTheme },
  { keys: ["?"], help: "Show this list", run: () => byId("help").showModal() },
];

export function bindKeys(workspace) {
  for (const { keys, label = keys, help, hint } of BINDINGS) {
    const caps = () => label.map((key) => (key === "…" ? key : element("kbd", "", key)));
    byId("keys").append(element("dt", "", ...caps()), element("dd", "", help));
    if (hint) byId("hints").append(element("span", "", ...caps(), ` ${hint}`));
  }
  byId("show-help").addEventListener("click", () => byId("help").showModal());
  byId("theme").addEventListener("click", switchTheme);
  byId("messages").addEventListener("click", () => goToMessage(workspace, 1));
  document.addEventListener("keydown", (event) => {
    // Many keyboards need AltGr or Option for `[`, so only Ctrl alone and Cmd mark a shortcut.
    const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey);
    const isBrowsers = isShortcut || (event.altKey && !"[]".includes(event.key));
    const isChoosers = event.target.matches("select") && CHOOSER_KEYS.test(event.key);
    if (isBrowsers || isChoosers || event.target.closest("dialog")) return;
    const binding = BINDINGS.find(({ keys }) => keys.includes(event.key));
    if (!binding) return;
    event.preventDefault();
    binding.run(workspace, workspace.focused, binding.keys.indexOf(event.key));
  });
}

const direction = (place) => (place ? 1 : -1);

function goTo({ pointing }, pane, index, value = null) {
  if (index === undefined || !pane.rows.length) return;
  pane.view.scroller.focus();
  pane.moveCursor(index);
  pointing.keep(pane, value);
}

// In a pane that the cursor has just entered, it starts from the line that is highlighted.
function moveBy(workspace, pane, rows) {
  if (!pane.rows.length) return;
  const { kept } = workspace.pointing.marks;
  const highlighted = pane.rowsFrom(kept);
  const isPlaced = pane.cursor >= 0 && (!highlighted.length || highlighted.includes(pane.cursor));
  goTo(workspace, pane, isPlaced ? pane.cursor + rows : (highlighted[0] ?? pane.firstVisible()));
}

// The nearest of `indices` beyond the cursor, going around at the ends.
function nextAmong(indices, { cursor }, way) {
  if (way > 0) return indices.find((index) => index > cursor) ?? indices[0];
  return indices.findLast((index) => index < cursor) ?? indices.at(-1);
}

function chooseValue(workspace, pane, way) {
  if (pane.cursor < 0) moveBy(workspace, pane, 0);
  const pieces = pane.rows[pane.cursor]?.pieces() ?? [];
  const values = [...new Set(pieces.map((piece) => piece.value).filter(Boolean))];
  if (!values.length) return pane.view.scroller.scrollBy(way * SIDE_STEP, 0);
  const place = values.indexOf(workspace.pointing.marks.value);
  const value = values.at(place < 0 ? Math.min(way, 0) : (place + way) % values.length);
  goTo(workspace, pane, pane.cursor, value);
  const chosen = pane.view.elements.get(pane.cursor)?.querySelector(".same");
  chosen?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function goToDefinition(workspace, pane) {
  const { value } = workspace.pointing.marks;
  if (value) goTo(workspace, pane, definitionsAmong(occurrences(pane, value))[0]?.index, value);
}

function goToRelated(workspace, pane, way) {
  const { value, pointed, kept } = workspace.pointing.marks;
  const related = value
    ? occurrences(pane, value).map(({ index }) => index)
    : pane.rowsFrom(kept ?? pointed);
  goTo(workspace, pane, nextAmong(related, pane, way), value);
}

function goToChange(workspace, way) {
  const pane = workspace.open("ssa");
  const starts = pane.indicesOf((row) => row.change).filter((at) => !pane.rows[at - 1]?.change);
  goTo(workspace, pane, nextAmong(starts, pane, way));
}

function goToMessage(workspace, way) {
  const pane = workspace.open("source");
  const places = pane.indicesOf((row) => row.messages);
  if (!places.length) return;
  goTo(workspace, pane, nextAmong(places, pane, way));
  pane.moveCursor(pane.cursor); // The row has grown by its remarks.
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? system) === "dark" ? "light" : "dark";
}
