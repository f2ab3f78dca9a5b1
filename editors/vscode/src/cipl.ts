// Finding the `cipl` command, and running it. Nothing else in the extension names a program to run.

import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const INSTALL = 'In the checkout of cipl, run: pip install ".[lsp]"';

const [SCRIPTS, PROGRAM] = process.platform === "win32" ? ["Scripts", "cipl.exe"] : ["bin", "cipl"];

/** The path of the command. The error says what the user can do if there is none. */
export function findCipl(): string {
  if (!vscode.workspace.isTrusted) {
    throw new Error("cipl runs only in a workspace that you trust.");
  }
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const setting = vscode.workspace.getConfiguration("cipl").get("path", "").trim();
  const found = candidates(setting, folders).find(isFile);
  if (found) return found;
  throw new Error(
    setting
      ? `The setting cipl.path names ${setting}, and there is no such file.`
      : `The cipl command was not found. ${INSTALL}. If it is installed, set cipl.path.`,
  );
}

function candidates(setting: string, folders: string[]): string[] {
  if (setting && setting !== "cipl") {
    const base = folders[0] ?? homedir();
    const name = setting.replace("${workspaceFolder}", () => base).replace(/^~/, homedir);
    return [path.resolve(base, name), path.resolve(base, `${name}.exe`)];
  }
  const environments = folders.map((folder) => path.join(folder, ".venv", SCRIPTS));
  const onPath = (process.env.PATH ?? "").split(path.delimiter).filter((at) => path.isAbsolute(at));
  return [...environments, ...onPath].map((folder) => path.join(folder, PROGRAM));
}

function isFile(name: string): boolean {
  try {
    return statSync(name).isFile();
  } catch {
    return false;
  }
}

export interface Outcome {
  status: number;
  output: string;
  messages: string;
}

/** Run it to its end, with no input. */
export function runCipl(flags: string[], cwd?: string): Promise<Outcome> {
  const command = findCipl();
  return new Promise((resolve, reject) => {
    const options = { cwd, maxBuffer: Infinity };
    execFile(command, flags, options, (error, output, messages) => {
      const status = error ? error.code : 0;
      if (typeof status === "number") resolve({ status, output, messages });
      else reject(new Error(`${command} could not be run: ${error?.message}`));
    }).stdin?.end();
  });
}
