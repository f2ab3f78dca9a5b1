import { commands, debug, ExtensionContext, languages, workspace } from "vscode";
import { claimFolder, explore, run, TAC_SCHEME, TacViews } from "./commands";
import { adapters, configurations, tacOperands } from "./debugging";
import { restartServer, stopServer } from "./server";

export function activate(context: ExtensionContext): void {
  const tacViews = new TacViews();
  context.subscriptions.push(
    commands.registerCommand("cipl.run", run),
    commands.registerCommand("cipl.showTac", tacViews.show.bind(tacViews)),
    commands.registerCommand("cipl.explore", explore),
    commands.registerCommand("cipl.claimFolder", claimFolder),
    debug.registerDebugConfigurationProvider("cipl", configurations),
    debug.registerDebugAdapterDescriptorFactory("cipl", adapters),
    languages.registerEvaluatableExpressionProvider("tac", tacOperands),
    workspace.registerTextDocumentContentProvider(TAC_SCHEME, tacViews),
    workspace.onDidSaveTextDocument(() => tacViews.refresh()),
    workspace.onDidGrantWorkspaceTrust(restartServer),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cipl.path")) restartServer();
      if (change.affectsConfiguration("cipl.level")) tacViews.refresh();
    }),
  );
  restartServer();
}

export const deactivate = stopServer;
