// The language server, which gives everything that happens while you type.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findCipl, INSTALL, runCipl } from "./cipl";

export const LANGUAGES = ["c-ipl", "cipl-l", "lpis", "ccc", "tac"];

const USAGE_STATUS = 2;

let client: LanguageClient | undefined;
let latestStart = Promise.resolve();

/** Starts take turns, so that no two servers run. */
export function restartServer(): void {
  latestStart = latestStart.then(start).catch((error: Error) => void offerHelp(error.message));
}

export async function stopServer(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.dispose();
}

async function start(): Promise<void> {
  await stopServer();
  if (!vscode.workspace.isTrusted) return;
  const command = findCipl();
  // A server with no input ends at once. This trial gives one clear message in place of a crash.
  if ((await runCipl(["--lsp"])).status === USAGE_STATUS) {
    throw new Error(`${command} needs its extra "lsp" to show errors as you type. ${INSTALL}`);
  }
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("cipl", { command, args: ["--lsp"] }, { documentSelector });
  await client.start();
}

async function offerHelp(message: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, "Try Again", "Open Settings");
  if (choice === "Try Again") restartServer();
  else if (choice)
    await vscode.commands.executeCommand("workbench.action.openSettings", "cipl.path");
}
