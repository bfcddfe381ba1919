/** Reads and works the editor through what it draws. */

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { eventually } from "./editor";

const LINES = ".editor-instance .view-line";

const plain = (text: string) => text.replace(/[\s\u200a-\u200d]+/g, " ").trim();

export class Screen {
  constructor(readonly page: Page) {}

  /** The text of everything that matches, with each run of white space as one space. */
  async text(selector = LINES): Promise<string> {
    return (await this.page.locator(selector).allTextContents()).map(plain).join("\n");
  }

  async expectText(selector: string, pattern: RegExp): Promise<void> {
    await eventually(async () => assert.match(await this.text(selector), pattern));
  }

  async expectHint(code: string, hint: string): Promise<void> {
    await eventually(async () => {
      const text = await this.text();
      const line = text.split("\n").find((each) => each.includes(code));
      assert.equal(line?.split(code)[1]?.trim(), hint, `expected \`${hint}\` after \`${code}\` in:\n${text}`);
    });
  }

  /** Selects the first occurrence of `text`. */
  async select(text: string): Promise<void> {
    const { keyboard } = this.page;
    await keyboard.press("Escape");
    await this.page.locator(".tab.active").click();
    await keyboard.press("Control+Home");
    await keyboard.press("Control+f");
    await this.page.locator(".find-widget.visible .find-part textarea").fill(text);
    await this.expectText(".find-widget .matchesCount", /^1 of/);
    await keyboard.press("Escape");
    await this.expectText('[id="status.editor.selection"]', new RegExp(`\\(${text.length} selected\\)`));
  }

  async replace(old: string, text: string): Promise<void> {
    await this.select(old);
    await this.page.keyboard.type(text);
  }

  /** Puts the cursor at the start of `text`. */
  async goTo(text: string): Promise<void> {
    await this.select(text);
    await this.page.keyboard.press("ArrowLeft");
  }

  /** Asks again while it waits, since a late change of hints or diagnostics closes a hover. */
  async expectHover(text: string, pattern: RegExp): Promise<void> {
    await this.goTo(text);
    const hover = this.page.locator(".monaco-hover:not(.hidden) .monaco-hover-content", { hasText: pattern });
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F8");
      await hover.waitFor({ timeout: 10_000 });
    });
  }

  /** Asks again while it waits, since VS Code drops a request for actions when diagnostics arrive. */
  async expectQuickFix(text: string, result: RegExp): Promise<void> {
    await this.goTo(text);
    await eventually(async () => {
      await this.page.keyboard.press("F9");
      await this.page.locator(LINES, { hasText: result }).first().waitFor({ timeout: 20_000 });
    });
  }

  async expectSquiggles(kind: "warning" | "error", present: boolean): Promise<void> {
    await this.page
      .locator(`.squiggly-${kind}`)
      .first()
      .waitFor({ state: present ? "attached" : "detached" });
  }

  async expectStatus(pattern: RegExp): Promise<void> {
    const item = this.page.locator('[id="invar.invar.status"]');
    await eventually(async () => assert.match((await item.getAttribute("aria-label")) ?? "", pattern));
  }

  async openFile(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view .monaco-list-row", { hasText: name }).click();
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }
}
