// One visit to a real VS Code, in order. It leaves screenshots in build/screenshots.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { which, Workbench } from "./workbench";

const home = fs.mkdtempSync(path.join(tmpdir(), "cipl-"));
const workspace = path.join(home, "course");
const starts = path.join(home, "starts");
let editor: Workbench;

function write(name: string, text: string): void {
  fs.mkdirSync(path.dirname(path.resolve(workspace, name)), { recursive: true });
  fs.writeFileSync(path.resolve(workspace, name), text, { mode: 0o755 });
}

const cipl = which("cipl");
const wrapper = (first: string) => `#!/bin/sh\n${first}\nexec '${cipl}' "$@"\n`;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "terminal.integrated.gpuAcceleration": "off",
  "remote.autoForwardPorts": false,
  "chat.disableAIFeatures": true,
};

before(async () => {
  fs.cpSync("tests/programs", path.join(workspace, "programs"), { recursive: true });
  write("programs/wrong.cipl", "int main() {\n    int n;\n    n = 1\n    return n; // done\n}\n");
  write("programs/ask.cipl", "int main() { int n; read(n); writeln(n * 101); }\n");
  write("programs/loop.l", "main while (true) write('it''s'); end\n");
  write("one.lpis", "VAR n; BEGIN WHILE (n) { READ n; } END\n");
  write("one.ccc", "def main() { return; } // done\n");
  write("compiler.c", "#include <stdio.h>\n");
  // The workspace's own cipl keeps a note of each start.
  write(".venv/bin/cipl", wrapper(`echo "$@" >> '${starts}'`));
  // The one on the PATH lacks the extra.
  write("../bare/sitecustomize.py", "import sys; sys.modules['pygls'] = None\n");
  write("../bare/cipl", wrapper(`export PYTHONPATH='${home}/bare':$PYTHONPATH`));
  process.env.PATH = process.env
    .PATH!.split(":")
    .map((folder) => (fs.existsSync(`${folder}/cipl`) ? `${home}/bare` : folder))
    .join(":");
  write("../User/settings.json", JSON.stringify(SETTINGS));
  editor = await Workbench.start(home, workspace);
});

after(async () => {
  await editor?.stop();
  fs.rmSync(home, { recursive: true, maxRetries: 5 });
});

let hasFailed = false;

/** Each part builds on those before it, so a failure ends the visit. */
function part(name: string, title: string, body: () => Promise<unknown>): void {
  test(title, async (context) => {
    if (hasFailed) return context.skip();
    try {
      await body();
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      await editor.screenshot(name);
    }
  });
}

const press = (key: string) => editor.page.keyboard.press(key);
const variable = (text: string | RegExp) => editor.sees(".debug-variables .expression", text);
const stopsIn = (name: string, line: number) =>
  editor.sees(".debug-call-stack .stack-frame", new RegExp(`^${name}\\D+${line}:`));

async function debugTo(name: string, line: number): Promise<void> {
  await editor.open(name, line);
  await press("F9");
  await editor.sees(".codicon-debug-breakpoint");
  await press("F5");
}

async function runToEnd(output: string): Promise<void> {
  await press("F5");
  await editor.sees(".repl .value", new RegExp(`^${output}\\s*$`));
  await editor.page.locator(".debug-toolbar").waitFor({ state: "hidden" });
}

part("untrusted", "an untrusted workspace has colours, and starts nothing", async () => {
  await editor.sees(".statusbar-item", "Restricted Mode");
  await editor.sees(".explorer-folders-view .monaco-list-row", "programs");
  const samples = [
    ["one.lpis", "LPIS", /^WHILE$/],
    ["one.ccc", "CC-2020-2", /^\/\/\sdone$/],
    ["twice.tac", "TAC", /^call$/],
    ["wrong.cipl", "C-IPL", /^return$/],
  ] as const;
  for (const [name, language, coloured] of samples) {
    await editor.open(name);
    await editor.language(language);
    await editor.sees(".view-line span > span:not(.mtk1)", coloured);
  }
  await editor.command("Developer: Show Running Extensions");
  await editor.sees(".runtime-extensions-editor .extension", /cipl.*Activation: \d+/);
  assert.ok(!fs.existsSync(starts));
});

part("error", "once it is trusted, an error shows with its quick fix", async () => {
  await editor.command("Workspaces: Manage Workspace Trust");
  await editor.click(".workspace-trust-editor .monaco-button", /^Trust/);
  await editor.page
    .locator(".statusbar-item", { hasText: "Restricted Mode" })
    .waitFor({ state: "hidden" });
  await press("Escape");
  await editor.open("wrong.cipl", 3);
  await editor.sees(".squiggly-error");
  assert.match(fs.readFileSync(starts, "utf8"), /--lsp/);
  await press("End");
  await editor.click(".lightBulbWidget, [class*=codicon-gutter-lightbulb]");
  await editor.sees(".action-widget .monaco-list-row.action", "Insert `;`");
});

part("fixed", "the quick fix repairs it", async () => {
  await press("Enter");
  await editor.sees(".view-line", /n\s=\s1;/);
  await editor.page.locator(".squiggly-error").waitFor({ state: "hidden" });
});

part("claimed", "a .c file is C until its folder is claimed", async () => {
  await editor.open("halves.c");
  await editor.language("C");
  await (
    await editor.sees(".explorer-folders-view .monaco-list-row", "programs")
  ).click({ button: "right" });
  await (await editor.sees(".monaco-menu .action-item", "as C-IPL and L")).click({ delay: 200 });
  await editor.language("C-IPL");
  await editor.open("loop.l");
  await editor.language("L");
  await editor.open("compiler.c");
  await editor.language("C");
});

part("list", "F5 stops at a breakpoint, and a list opens", async () => {
  await debugTo("halves.c", 9);
  await stopsIn("main", 9);
  await (await variable("[2, 4, 7]")).click();
  await variable(/\[2\].*7/);
});

part("mapped", "a step goes into the mapped function", async () => {
  await editor.click(".debug-toolbar .codicon-debug-step-into");
  await stopsIn("half", 3);
  await variable(/^n\W+2/);
});

part("tac", "the same works in a TAC file", async () => {
  await runToEnd("1");
  await debugTo("twice.tac", 11);
  await stopsIn("main", 11);
  await (await variable("0xaaaaaaaa")).click();
  await variable(/\[0\].*1\.5/);
  await editor.click(".debug-toolbar .codicon-debug-step-into");
  await stopsIn("twice", 5);
  await editor.click(".debug-variables .scope", "Stack");
  await variable(/#0.*21/);
  await (await editor.sees(".view-line span > span", /^#0$/)).hover();
  await editor.sees(".debug-hover-widget", "21");
});

part("tac-error", "a TAC file shows its errors", async () => {
  await runToEnd("42");
  await editor.open("twice.tac", 13);
  await editor.page.keyboard.insertText("jump nowhere\n");
  await editor.sees(".squiggly-error");
});

part("input", "the debug console takes the program's input", async () => {
  await editor.open("ask.cipl");
  await press("F5");
  await editor.sees(".repl .value", "The program is reading");
  await editor.click(".repl-input-wrapper .view-lines");
  await editor.page.keyboard.type("12\n");
  await editor.sees(".repl .value", "1212");
});

part("run", "Run has a terminal that takes input", async () => {
  await editor.open("ask.cipl");
  await editor.command("cipl: Run");
  await editor.sees(".terminal.xterm.focus");
  await editor.page.keyboard.type("13\n");
  await editor.sees(".xterm-rows", /1313.*reused/);
  await editor.open("halves.c");
  await press("Control+F5");
  await editor.sees(".xterm-rows", "exit code: 3");
});

part("beside", "the TAC shows beside its source, and follows a save", async () => {
  await editor.open("ask.cipl");
  await editor.command("cipl: Show the TAC");
  await editor.sees(".view-line", /mul.*101/);
  await editor.page.keyboard.insertText("oops ");
  await press("Control+s");
  await editor.sees(".view-line", /^\/\/\sask.cipl:1:1:\serror/);
});

part("refused", "a compile error ends F5 with its message", async () => {
  await press("F5");
  await editor.sees(".monaco-dialog-box", "ask.cipl:1:1: error");
  await press("Escape");
});

part("explorer", "the explorer opens", async () => {
  await editor.command("View: Close All Editors");
  await editor.open("halves.c");
  await editor.command("cipl: Open the Explorer");
  const page = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await page.getByText("writeln").first().waitFor();
});

part("missing", "a missing command or extra comes with advice", async () => {
  await editor.command("View: Close All Editors");
  const message = (text: string | RegExp) => editor.sees(".notification-list-item-message", text);
  fs.rmSync(path.join(workspace, ".venv"), { recursive: true });
  write(".vscode/settings.json", JSON.stringify({ "cipl.path": "nowhere" }));
  await message("names nowhere, and there is no such file");
  write(".vscode/settings.json", "{}");
  await message(/bare.cipl needs its extra.*pip install/);
  fs.rmSync(path.join(home, "bare/cipl"));
  await editor.click(".notification-toast:has-text('extra') .monaco-button", "Try Again");
  await message(/was not found.*pip install/);
});
