// The commands of the palette. Each takes the file of the menu that it came from, if any.

import * as path from "node:path";
import * as vscode from "vscode";
import { findCipl, runCipl } from "./cipl";

export const TAC_SCHEME = "cipl-tac";

/** The file that a command is about, with its latest text on disk. */
async function savedFile(uri = vscode.window.activeTextEditor?.document.uri): Promise<vscode.Uri> {
  if (uri?.scheme === TAC_SCHEME) uri = sourceOf(uri);
  if (uri?.scheme !== "file") throw new Error("Open a program, and save it in a file first.");
  const document = await vscode.workspace.openTextDocument(uri);
  if (document.isDirty && !(await document.save())) throw new Error("The file was not saved.");
  return uri;
}

/** The flags that end in the file's name, and the folder in which that name holds. */
function invocation(file: vscode.Uri, ...flags: string[]): [string[], string] {
  const level = vscode.workspace.getConfiguration("cipl").get("level", 2);
  const name = path.basename(file.fsPath).replace(/^-/, "./-");
  return [[`-O${level}`, ...flags, name], path.dirname(file.fsPath)];
}

/** In a terminal, where the program can read what is typed. */
export async function run(uri?: vscode.Uri): Promise<void> {
  const file = await savedFile(uri);
  const [flags, cwd] = invocation(file);
  const task = new vscode.Task(
    { type: "process", file: file.fsPath },
    vscode.workspace.getWorkspaceFolder(file) ?? vscode.TaskScope.Workspace,
    path.basename(file.fsPath),
    "cipl",
    new vscode.ProcessExecution(findCipl(), flags, { cwd }),
  );
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}

const tacOf = (file: vscode.Uri) => file.with({ scheme: TAC_SCHEME, path: `${file.path}.tac` });
const sourceOf = (tac: vscode.Uri) => tac.with({ scheme: "file", path: tac.path.slice(0, -4) });

/** Read-only documents with the TAC of a source file. */
export class TacViews implements vscode.TextDocumentContentProvider {
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const { status, output, messages } = await runCipl(...invocation(sourceOf(uri), "--emit=tac"));
    return status ? messages.replace(/^(?=.)/gm, "// ") : output;
  }

  refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === TAC_SCHEME) this.changes.fire(uri);
    }
  }

  async show(uri?: vscode.Uri): Promise<void> {
    const tac = tacOf(await savedFile(uri));
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.refresh();
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument(tac), where);
  }
}

export async function explore(uri?: vscode.Uri): Promise<void> {
  const file = await savedFile(uri);
  const { output, messages } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Building the explorer" },
    () => runCipl(...invocation(file, "--emit=html")),
  );
  if (!output) throw new Error(messages);
  const title = `Explorer: ${path.basename(file.fsPath)}`;
  const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
  const panel = vscode.window.createWebviewPanel("cipl", title, vscode.ViewColumn.Active, options);
  panel.webview.html = output;
}

/** The student's own compiler has `.c` and `.l` files too, so only one folder is claimed. */
export async function claimFolder(uri?: vscode.Uri): Promise<void> {
  const title = "The folder that holds your C-IPL and L programs";
  const choices = { title, canSelectFolders: true, canSelectFiles: false };
  const folder = uri ?? (await vscode.window.showOpenDialog(choices))?.[0];
  if (!folder) return;
  // The whole path, since a pattern with less of it could fit another folder.
  const inside = folder.fsPath.replaceAll(path.sep, "/").replace(/[*[\]{}]/g, "?");
  const settings = vscode.workspace.getConfiguration("files");
  const known = settings.inspect<object>("associations");
  const isGlobal = !vscode.workspace.workspaceFolders;
  const associations = {
    ...(isGlobal ? known?.globalValue : known?.workspaceValue),
    [path.posix.join(inside, "**/*.c")]: "c-ipl",
    [path.posix.join(inside, "**/*.l")]: "cipl-l",
  };
  await settings.update("associations", associations, isGlobal);
}
