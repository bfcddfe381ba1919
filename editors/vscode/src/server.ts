/** The server's process and the client that talks to it. */

import { homedir } from "node:os";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { commands, type LogOutputChannel, Uri, window, workspace } from "vscode";
import {
  DidChangeConfigurationNotification,
  InlayHintRequest,
  LanguageClient,
  type LanguageClientOptions,
  State,
} from "vscode-languageclient/node";
import { DOCUMENTS } from "./documents";
import { locateServer } from "./locate";
import { hintsAreShown, logLevel, SECTION, serverSettings } from "./settings";
import type { FileStatus, StatusItem } from "./status";

/** The channel hides what is below `info` by default, but the server only writes what the user has asked for. */
function copyToLog(stream: Readable, log: LogOutputChannel): void {
  createInterface({ input: stream, terminal: false }).on("line", (line) => {
    const [, level, text = line] = line.match(/^\d\S+Z +([A-Z]+) (.*)/) ?? [];
    if (level === undefined || level === "ERROR") {
      log.error(text);
    } else if (level === "WARN") {
      log.warn(text);
    } else {
      log.info(text);
    }
  });
}

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, so that there is never a second process. */
  private transition = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly status: StatusItem,
    private readonly log: LogOutputChannel,
  ) {}

  restart(): Promise<void> {
    this.transition = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => this.report(error));
    return this.transition;
  }

  stop(): Promise<void> {
    this.transition = this.transition.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(`The server did not stop cleanly: ${error}`));
    });
    return this.transition;
  }

  async sendSettings(): Promise<void> {
    await this.transition;
    if (this.client?.isRunning()) {
      // The server then asks for the settings of each folder.
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    }
  }

  redrawHints(): void {
    for (const editor of window.visibleTextEditors) {
      this.client?.getFeature(InlayHintRequest.method).getProvider(editor.document)?.onDidChangeInlayHints.fire();
    }
  }

  private async start(): Promise<void> {
    this.status.reset();
    const command = locateServer({
      // VS Code hides an untrusted workspace's value, as `restrictedConfigurations` asks.
      setting: workspace.getConfiguration(SECTION).get("server.path", "").trim(),
      extension: this.extensionPath,
      home: homedir(),
      searchPath: process.env.PATH ?? "",
      workspace: workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
    });
    this.log.info(`Starting ${command}`);
    const env = logLevel() === "off" ? process.env : { ...process.env, INVAR_LOG: logLevel() };
    const program = { command, args: ["lsp", "--stdio"], options: { env } };
    const client = new LanguageClient(SECTION, "invar", program, this.options());
    client.onNotification("invar/status", (status: FileStatus) => this.status.update(status));
    client.onDidChangeState(({ newState }) => {
      if (client === this.client && newState !== State.Running) {
        this.status.reset(newState === State.Starting ? undefined : "The server stopped. Click to restart it.");
      }
    });
    this.client = client;
    await client.start();
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: DOCUMENTS,
      outputChannel: this.log,
      stdioOptions: { stdout: copyToLog, stderr: copyToLog },
      initializationOptions: () => serverSettings(),
      middleware: {
        provideInlayHints: (document, range, token, next) => (hintsAreShown() ? next(document, range, token) : []),
        workspace: {
          configuration: ({ items }) =>
            items.map(({ section, scopeUri }) =>
              section === SECTION ? serverSettings(scopeUri ? Uri.parse(scopeUri) : undefined) : null,
            ),
        },
      },
    };
  }

  private report(error: unknown): void {
    const message = error instanceof Error ? error.message : String(error);
    this.log.error(message);
    this.status.reset(message);
    void window.showErrorMessage(message, "Open Settings").then(async (choice) => {
      if (choice) {
        await commands.executeCommand("workbench.action.openSettings", `${SECTION}.server.path`);
      }
    });
  }
}
