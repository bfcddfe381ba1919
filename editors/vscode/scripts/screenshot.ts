/** Retakes docs/images/vscode.png from the package that `VSIX` names. */

import { join } from "node:path";
import { REPOSITORY, VsCode } from "../test/editor";
import { Screen } from "../test/screen";

const LOOK = {
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 15,
  "editor.hover.above": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "editor.renderLineHighlight": "none",
  "editor.selectionHighlight": false,
  "breadcrumbs.enabled": false,
  "workbench.activityBar.location": "hidden",
};

async function main(): Promise<void> {
  const code = new VsCode();
  try {
    await code.start({ settings: LOOK });
    const page = await code.open(code.project("examples"), "scale.c", { width: 1000, height: 620 });
    const screen = new Screen(page);
    await screen.expectText(".view-line", /level ∈/);
    await screen.expectSquiggles("warning", true);
    await page.keyboard.press("Control+b");
    await screen.expectHover("level]", /elements/);
    const editor = await page.locator(".part.editor").boundingBox();
    const top = editor?.y ?? 0;
    const clip = { x: 0, y: top, width: 1000, height: 620 - top };
    await page.screenshot({ path: join(REPOSITORY, "docs/images/vscode.png"), clip });
  } finally {
    await code.stop();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
