// Where the page starts: it makes the editor and the four views, and binds the top bar and the keys.

import { Address, BLANK, MOST_BYTES, type State, type View } from "./address";
import { Checking } from "./checking";
import { announce, element, find, onClick } from "./dom";
import { Editor } from "./editor";
import { Exploring } from "./exploring";
import { bindDivider, bindTabs, downloadWithProgress, finishLoading, showTab } from "./frame";
import { breakpointsIn, marginWithBreakpoints, setBreakpoints, toggleBreakpoint } from "./marks";
import type { Page } from "./page";
import { Python } from "./python";
import { Running } from "./running";
import { Stepping } from "./stepping";
import { currentTheme, setTheme } from "./theme";

const state = { ...BLANK };
const inputField = find<HTMLTextAreaElement>("#input");
const [examples, languages, levels] = ["#examples", "#language", "#level"].map(
  find<HTMLSelectElement>,
);

const downloads = downloadWithProgress();
const [analyst, runner] = [new Python(downloads), new Python(downloads)];

const editor = new Editor({
  label: "The program",
  parent: find("#editor"),
  list: find("#problems"),
  analyst,
  language: () => state.language,
  extensions: marginWithBreakpoints,
  readAs: (language) => {
    setOptions({ language });
    announce(`The program is read as ${languages.selectedOptions[0].text}.`);
  },
  onUpdate: (update) => {
    exploring.follow(update);
    if (update.docChanged) {
      state.count = 0;
      outdate();
    }
    const marksChanged = update.transactions.some(({ effects }) =>
      effects.some((each) => each.is(setBreakpoints)),
    );
    if (update.docChanged || marksChanged) page.save();
  },
});

const page: Page = {
  ...{ state, editor, analyst, runner },
  program: () => ({ text: editor.text, language: state.language, level: state.level }),
  input: () => inputField.value,
  addInput: (lines) => {
    inputField.value = inputField.value.replace(/[^\n]$/, "$&\n") + lines;
    inputField.dispatchEvent(new Event("input"));
  },
  save: () => address.saveSoon(),
  makeWay: () => {
    running.stop();
    checking.stop();
    stepping.end();
    runner.freshen();
  },
};
const running = new Running(page);
const stepping = new Stepping(page);
const exploring = new Exploring(page);
const checking = new Checking(page);
const address = new Address(() => ({
  ...state,
  program: editor.text,
  input: inputField.value,
  tac: checking.editor.text,
  breakpoints: breakpointsIn(editor.view),
}));

function outdate() {
  stepping.end();
  checking.outdate();
}

function choose(view: View) {
  showTab((state.view = view));
  editor.highlight([]);
  stepping.mark();
  exploring.show();
  page.save();
}

function setOptions(options: Partial<Pick<State, "language" | "level">>) {
  Object.assign(state, options);
  [languages.value, levels.value] = [state.language, String(state.level)];
  levels.disabled = state.language === "tac";
  if (options.language) outdate();
  editor.describe();
  exploring.reset();
  page.save();
}

/** Shows a state, and runs nothing. */
function load(loaded: State) {
  stepping.end();
  running.reset();
  checking.reset();
  editor.replace(loaded.program);
  editor.view.dispatch({ effects: setBreakpoints.of(loaded.breakpoints) });
  checking.editor.replace(loaded.tac);
  inputField.value = loaded.input;
  Object.assign(state, loaded);
  setOptions({ language: loaded.language });
  choose(loaded.view);
  announce("");
}

function loadAddress() {
  try {
    load(address.read() ?? { ...BLANK, ...BUILT.examples[0] });
  } catch {
    load(BLANK);
    announce("This link is damaged: it may have been cut short. Ask for it again.", true);
  }
}

/** In the encodings that the command reads. */
async function open(file: File) {
  if (file.size > MOST_BYTES) return announce(`${file.name} is too large for the playground.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[String(bytes.slice(0, 2))];
  let text = new TextDecoder(encoding).decode(bytes);
  if (!encoding && text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  const extension = file.name.toLowerCase().replace(/.*(?=\.)/, "");
  const language = BUILT.languages.find(({ extensions }) => extensions.includes(extension))?.name;
  address.branch();
  if (language === "tac" && state.view === "check") return checking.editor.replace(text);
  editor.replace(text, "input.paste");
  if (language) setOptions({ language });
}

async function share() {
  if (!address.save()) return announce("This program is too long for a link.");
  try {
    await navigator.clipboard.writeText(location.href);
    announce("The link is copied. It holds the program, its input and this view.");
  } catch {
    announce("Copy the address of this page: it holds the program, its input and this view.");
  }
}

function start() {
  if (state.view === "explore") choose("run");
  if (state.view === "step") find("#step-in").focus();
  ({ run: running, explore: running, step: stepping, check: checking })[state.view].start();
}

function step(move: Parameters<Stepping["move"]>[0]) {
  choose("step");
  stepping.move(move);
}

const KEYS: Record<string, () => unknown> = {
  "Ctrl+Enter": start,
  F8: () => step("continue"),
  F9: () => toggleBreakpoint(editor.view),
  F10: () => step("over"),
};

function onKey(event: KeyboardEvent) {
  if (find("dialog[open]")) return;
  if (event.key === "Escape") [running, stepping, checking].forEach((view) => view.stop());
  const held = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}`;
  if (event.altKey || !Object.hasOwn(KEYS, held + event.key)) return;
  event.preventDefault();
  KEYS[held + event.key]();
}

for (const { name, title } of BUILT.languages) {
  languages.append(new Option(title, name));
  const own = BUILT.examples.filter(({ language }) => language === name);
  const options = own.map((example) => new Option(example.title));
  examples.append(Object.assign(element("optgroup", "", ...options), { label: title }));
}
examples.addEventListener("change", () => {
  const example = BUILT.examples.find(({ title }) => title === examples.value);
  address.branch();
  load({ ...BLANK, ...example });
  address.save();
  announce("Back in your browser returns to the program that was here.");
});
// The menu is a list of commands, and shows no choice. Arrow keys must still go through it.
examples.addEventListener("blur", () => (examples.selectedIndex = 0));
languages.addEventListener("change", () => setOptions({ language: languages.value }));
levels.addEventListener("change", () => setOptions({ level: Number(levels.value) }));
inputField.addEventListener("input", () => {
  state.count = 0;
  outdate();
  page.save();
});
const chooser = find<HTMLInputElement>("#file");
chooser.addEventListener("change", () =>
  open(chooser.files![0]).finally(() => (chooser.value = "")),
);
onClick("#open", () => chooser.click());
onClick("#share", share);
onClick("#theme", () => setTheme(currentTheme() === "dark" ? "light" : "dark"));
onClick("#show-help", () => find<HTMLDialogElement>("#help").showModal());
addEventListener("keydown", onKey);
addEventListener("popstate", loadAddress);
bindTabs(choose);
bindDivider();
loadAddress();

// One after the other, so that the diagnostics come first on a slow computer.
analyst.prepare().then(() => {
  finishLoading();
  runner.prepare();
}, finishLoading);
