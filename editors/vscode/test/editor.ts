/**
 * A real VS Code with the extension installed: code-server on the loopback address, in Chromium.
 * `VSIX` names the extension's package, `CODE_SERVER` that program's folder, and `CHROMIUM` the browser.
 */

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { type Browser, chromium, type Page } from "playwright-core";

export const REPOSITORY = resolve(__dirname, "../../..");

const TIMEOUT_MS = 180_000;
const HOST = "127.0.0.1";

/** Nothing may pop up, complete or save on its own while the tests type. */
const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.colorTheme": "Default Dark Modern",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "files.autoSave": "off",
  "editor.quickSuggestions": { other: "off" },
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "git.enabled": false,
};

const KEYS = [
  { key: "f6", command: "invar.toggleHints" },
  { key: "f7", command: "invar.restart" },
  { key: "f8", command: "editor.action.showHover" },
  { key: "f9", command: "editor.action.codeAction", args: { kind: "quickfix", apply: "first" } },
  { key: "f10", command: "invar.showLog" },
];

/** Retries `check` until it stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(200);
    }
  }
}

export function write(path: string, text: string, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

function codeServerArguments(home: string): string[] {
  const folder = process.env.CODE_SERVER ?? join(REPOSITORY, "target/tools/code-server");
  const state = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")];
  return [join(folder, "out/node/entry.js"), ...state];
}

export class VsCode {
  readonly home = mkdtempSync(join(tmpdir(), "invar-vscode-"));
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  /** With `trusted: false`, every folder opens in Restricted Mode. */
  async start({ trusted = true, settings = {} } = {}): Promise<void> {
    const vsix = process.env.VSIX;
    if (!vsix) {
      throw new Error("set VSIX to the file that `npm run package` built");
    }
    write(join(this.home, "data/User/settings.json"), JSON.stringify({ ...QUIET, ...settings }));
    write(join(this.home, "data/User/keybindings.json"), JSON.stringify(KEYS));
    // With this PATH and HOME, the only server within reach is the one in the package.
    const env = { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" };
    const base = codeServerArguments(this.home);
    const install = ["--install-extension", resolve(process.env.INIT_CWD ?? ".", vsix)];
    execFileSync(process.execPath, [...base, ...install], { env, stdio: "pipe" });

    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const serve = ["--bind-addr", `${HOST}:0`, "--auth", "none", ...offline];
    const trust = trusted ? ["--disable-workspace-trust"] : [];
    this.server = spawn(process.execPath, [...base, ...serve, ...trust], { env, detached: true });
    let output = "";
    for (const stream of [this.server.stdout, this.server.stderr]) {
      stream?.on("data", (chunk) => {
        output += chunk;
      });
    }
    // Playwright turns Chromium's sandbox off unless asked, and as root it must be off.
    this.browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? String(execFileSync("which", ["chromium"])).trim(),
      chromiumSandbox: process.getuid?.() !== 0,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
      timeout: TIMEOUT_MS,
    });
    this.address = await eventually(() => {
      const address = output.match(/listening on http:\/\/([\d.:]+)/)?.[1];
      if (!address) {
        throw new Error(`code-server did not start:\n${output}`);
      }
      return address;
    });
  }

  /** A new copy of a folder of the repository. */
  project(source = "editors/fixtures"): string {
    const folder = mkdtempSync(join(this.home, "project-"));
    cpSync(join(REPOSITORY, source), folder, { recursive: true });
    return folder;
  }

  async open(folder: string, file: string, deviceScaleFactor = 1): Promise<Page> {
    if (!this.browser) {
      throw new Error("VS Code has not started");
    }
    const viewport = { width: 1200, height: 700 };
    const context = await this.browser.newContext({ viewport, deviceScaleFactor, serviceWorkers: "block" });
    context.setDefaultTimeout(TIMEOUT_MS);
    await context.route(
      (url) => url.hostname !== HOST,
      (route) => route.abort(),
    );
    const page = await context.newPage();
    const payload = JSON.stringify([["openFile", `vscode-remote://${this.address}${join(folder, file)}`]]);
    await page.goto(`http://${this.address}/?${new URLSearchParams({ folder, payload })}`);
    await page.locator(".editor-instance .view-line").first().waitFor();
    return page;
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      const exited = once(this.server, "exit");
      process.kill(-this.server.pid, "SIGKILL");
      await exited;
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }
}
