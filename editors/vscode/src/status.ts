/** The status bar item, which counts the active file's checks by verdict. */

import {
  type Disposable,
  languages,
  MarkdownString,
  StatusBarAlignment,
  ThemeColor,
  Uri,
  window,
  workspace,
} from "vscode";
import { DOCUMENTS } from "./documents";

/** The parameters of the `invar/status` notification. */
export interface FileStatus {
  uri: string;
  counts: Record<Verdict, number>;
  functions: Record<"analyzed" | "degraded" | "skipped", number>;
}

const VERDICTS = [
  { name: "violated", icon: "$(error)", meaning: "fails whenever it is reached" },
  { name: "possible", icon: "$(warning)", meaning: "the code points to a failing value" },
  { name: "proved", icon: "$(check)", meaning: "cannot fail" },
  { name: "unknown", icon: "$(question)", meaning: "depends on something that invar cannot see" },
  { name: "unreachable", icon: "", meaning: "never runs" },
] as const;

type Verdict = (typeof VERDICTS)[number]["name"];

export class StatusItem implements Disposable {
  private readonly item = window.createStatusBarItem("status", StatusBarAlignment.Right, 200);
  private readonly files = new Map<string, FileStatus>();
  private failure: string | undefined;
  private readonly listeners = [
    window.onDidChangeActiveTextEditor(() => this.render()),
    workspace.onDidCloseTextDocument((document) => this.files.delete(document.uri.toString())),
  ];

  constructor() {
    this.item.name = "invar";
  }

  /** Forgets every count. With a `failure`, the item says that no server is running. */
  reset(failure?: string): void {
    this.failure = failure;
    this.files.clear();
    this.render();
  }

  update(status: FileStatus): void {
    this.files.set(Uri.parse(status.uri).toString(), status);
    this.render();
  }

  dispose(): void {
    for (const owned of [this.item, ...this.listeners]) {
      owned.dispose();
    }
  }

  private render(): void {
    const document = window.activeTextEditor?.document;
    if (!document || languages.match(DOCUMENTS, document) === 0) {
      this.item.hide();
      return;
    }
    const status = this.files.get(document.uri.toString());
    this.item.text = this.failure ? "invar: stopped" : `invar${status ? summary(status) : ""}`;
    this.item.tooltip = this.failure ?? (status ? details(status) : "No results for this file yet");
    this.item.command = this.failure ? "invar.restart" : "workbench.actions.view.problems";
    this.item.backgroundColor = this.failure ? new ThemeColor("statusBarItem.errorBackground") : undefined;
    this.item.accessibilityInformation = { label: `invar: ${this.failure ?? (status ? listed(status.counts) : "")}` };
    this.item.show();
  }
}

function summary({ counts }: FileStatus): string {
  const shown = VERDICTS.filter(({ name, icon }) => icon && counts[name] > 0);
  return shown.map(({ name, icon }) => ` ${icon} ${counts[name]}`).join("");
}

function details({ counts, functions }: FileStatus): MarkdownString {
  const paragraphs = [
    "**Checks in this file**",
    VERDICTS.map(({ name, meaning }) => `- ${counts[name]} **${name}**: ${meaning}`).join("\n"),
    `Functions: ${listed(functions)}`,
    "[Toggle hints](command:invar.toggleHints) · [Restart](command:invar.restart) · [Log](command:invar.showLog)",
  ];
  const text = new MarkdownString(paragraphs.join("\n\n"));
  text.isTrusted = { enabledCommands: ["invar.toggleHints", "invar.restart", "invar.showLog"] };
  return text;
}

function listed(counts: Record<string, number>): string {
  const present = Object.entries(counts).filter(([, count]) => count > 0);
  return present.map(([name, count]) => `${count} ${name}`).join(", ") || "none";
}
