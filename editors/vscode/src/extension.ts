import { type ConfigurationChangeEvent, commands, type ExtensionContext, window, workspace } from "vscode";
import { Server } from "./server";
import { SECTION, toggleHints } from "./settings";
import { StatusItem } from "./status";

let server: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const log = window.createOutputChannel("invar", { log: true });
  const status = new StatusItem();
  const running = new Server(context.extensionPath, status, log);
  server = running;
  context.subscriptions.push(
    log,
    status,
    commands.registerCommand("invar.toggleHints", toggleHints),
    commands.registerCommand("invar.restart", () => running.restart()),
    commands.registerCommand("invar.showLog", () => log.show(true)),
    workspace.onDidChangeConfiguration((event) => applySettings(running, event)),
    workspace.onDidGrantWorkspaceTrust(() => running.restart()),
  );
  await running.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

async function applySettings(running: Server, event: ConfigurationChangeEvent): Promise<void> {
  if (event.affectsConfiguration(`${SECTION}.server`)) {
    await running.restart();
  } else if (event.affectsConfiguration(SECTION)) {
    await running.sendSettings();
    running.redrawHints();
  }
}
