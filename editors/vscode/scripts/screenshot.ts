/** Retakes docs/screenshot.png from the package that `VSIX` names. */

import { join } from "node:path";
import type { Page } from "playwright-core";
import { REPOSITORY, VsCode } from "../test/editor";
import { Screen } from "../test/screen";

const LOOK = {
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 15,
  "editor.hover.above": false,
  "editor.lightbulb.enabled": "off",
  "editor.matchBrackets": "never",
  "editor.occurrencesHighlight": "off",
  "editor.renderLineHighlight": "none",
  "editor.selectionHighlight": false,
};
const SCALE = 1.5;
const MARGIN = 8;

async function box(page: Page, selector: string, hasText = "") {
  const found = await page.locator(selector, { hasText }).first().boundingBox();
  if (!found) {
    throw new Error(`nothing is drawn for ${selector}`);
  }
  return found;
}

/** From the table down to the hover's last line. */
async function crop(page: Page) {
  const { x } = await box(page, ".editor-instance");
  const { y } = await box(page, ".view-line", "curve[16]");
  const hover = await box(page, ".monaco-hover:not(.hidden)");
  return { x, y: y - 2, width: hover.x + hover.width + MARGIN - x, height: hover.y + hover.height + MARGIN - y };
}

async function main(): Promise<void> {
  const code = new VsCode();
  try {
    await code.start({ settings: LOOK });
    const page = await code.open(code.project("examples"), "scale.c", SCALE);
    const screen = new Screen(page);
    await screen.expectText(".view-line", /level ∈/);
    await screen.expectSquiggles("warning", true);
    await page.keyboard.press("Control+b");
    await screen.expectHover("level]", /elements/);
    await screen.expectText(".monaco-hover:not(.hidden)", /level ∈.*Quick Fix/s);
    await page.screenshot({ path: join(REPOSITORY, "docs/screenshot.png"), clip: await crop(page) });
  } finally {
    await code.stop();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
