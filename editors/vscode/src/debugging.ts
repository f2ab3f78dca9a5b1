// What VS Code needs besides `cipl --dap`, which is the debugger.

import * as vscode from "vscode";
import { findCipl } from "./cipl";
import { run } from "./commands";
import { LANGUAGES } from "./server";

export const configurations: vscode.DebugConfigurationProvider = {
  /** F5 with no `launch.json` comes with an empty configuration. */
  resolveDebugConfiguration(_folder, given) {
    // The console is where the program writes and reads.
    const configuration = { internalConsoleOptions: "openOnSessionStart", ...given };
    if (given.request) return configuration;
    const document = vscode.window.activeTextEditor?.document;
    if (document?.uri.scheme !== "file" || !LANGUAGES.includes(document.languageId)) {
      throw new Error("Open a saved program or TAC file to debug it.");
    }
    // "Run Without Debugging" should have the speed of native code.
    if (given.noDebug) return run(document.uri).then(() => undefined);
    const program = document.uri.fsPath;
    return { ...configuration, type: "cipl", request: "launch", name: "cipl", program };
  },
};

export const adapters: vscode.DebugAdapterDescriptorFactory = {
  createDebugAdapterDescriptor({ workspaceFolder }) {
    const cwd = workspaceFolder?.uri.fsPath;
    return new vscode.DebugAdapterExecutable(findCipl(), ["--dap"], { cwd });
  },
};

/** By itself, VS Code would take the `0` of `#0` for the expression under the pointer. */
export const tacOperands: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, position) {
    const range = document.getWordRangeAtPosition(position, /[*&]?[$#]?\w+(\[[^\]]+\])?/);
    return range && new vscode.EvaluatableExpression(range);
  },
};
