import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { eventually, VsCode, write } from "./editor";
import { Screen } from "./screen";

// One window serves all the steps, in order, as each start takes many seconds.
describe("the packaged extension in an untrusted workspace", () => {
  const code = new VsCode();
  const project = code.project();
  const trace = join(project, "ran");
  let screen: Screen;

  /** What the output channel holds. */
  function log(): string {
    const logs = readdirSync(join(code.home, "data/logs"), { recursive: true, withFileTypes: true });
    const ours = logs.filter((entry) => entry.name === "invar.log");
    return ours.map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8")).join("");
  }

  /** The binaries that the extension has started. */
  function started(): string[] {
    return log().match(/(?<=Starting ).*/g) ?? [];
  }

  before(async () => {
    write(join(project, "server.sh"), `#!/bin/sh\ntouch '${trace}'\n`, 0o755);
    const settings = { "invar.server.path": join(project, "server.sh"), "invar.diagnostics.when": "save" };
    write(join(project, ".vscode/settings.json"), JSON.stringify(settings));
    write(join(project, "invar.toml"), "code-lens = true\n");
    write(join(project, "low.h"), "static inline int low(int x) {\n  int bits = x % 4u;\n  return bits;\n}\n");
    await code.start({ trusted: false });
    screen = new Screen(await code.open(project, "levels.c"));
  });
  after(() => code.stop());

  it("draws hints and a hover", async () => {
    await screen.expectHint("i++) {", "i ∈ [0, 11]");
    await screen.expectHint("slot = i + 2;", "slot ∈ [2, 13]");
    await screen.expectHint("curve[0] % 8;", "low ∈ [0, 7]");
    await screen.expectHover("slot] >", /\[2, 13\]/);
    await screen.expectStatus(/\d+ proved/);
  });

  it("runs its own server and not the workspace's", async () => {
    await screen.expectText(".statusbar", /Restricted Mode/);
    await eventually(() => assert.match(started().join(), /^[^,]*extensions\/invar\.invar-[^/]*\/server\/invar$/));
    assert.ok(!existsSync(trace));
  });

  it("lets invar.toml override the editor's defaults", async () => {
    await screen.expectText(".codelens-decoration", /proved/);
  });

  it("updates hints and hovers at an edit, and diagnostics at the save", async () => {
    await screen.replace("12", "15");
    await screen.expectHint("slot = i + 2;", "slot ∈ [2, 16]");
    await screen.expectHover("slot] >", /\[2, 16\]/);
    await screen.expectSquiggles("warning", false);
    await screen.page.keyboard.press("Control+s");
    await screen.expectSquiggles("warning", true);
    await screen.expectHover("slot] >", /16 elements/);
    await screen.expectStatus(/\d+ possible/);

    await screen.replace("15", "14");
    await screen.page.keyboard.press("Control+s");
    await screen.expectHint("slot = i + 2;", "slot ∈ [2, 15]");
    await screen.expectSquiggles("warning", false);
  });

  it("suppresses a finding with a quick fix", async () => {
    await screen.replace("return low", "return curve[low + 16]");
    await screen.page.keyboard.press("Control+s");
    await screen.expectSquiggles("error", true);
    await screen.expectQuickFix("low + 16", /\/\/\sinvar:\signore\[index\]/);
    await screen.page.keyboard.press("Control+s");
    await screen.expectSquiggles("error", false);
  });

  it("toggles hints and restarts the server", async () => {
    await screen.page.keyboard.press("F6");
    await screen.expectHint("slot = i + 2;", "");
    await screen.page.keyboard.press("F6");
    await screen.expectHint("slot = i + 2;", "slot ∈ [2, 15]");
    await screen.page.keyboard.press("F7");
    await eventually(() => assert.equal(started().length, 2));
    await screen.replace("i + 2", "i + 1");
    await screen.expectHint("slot = i + 1;", "slot ∈ [1, 14]");
  });

  it("serves Rust and headers", async () => {
    await screen.openFile("digits.rs");
    await screen.expectHint("as usize;", "digit ∈ 0..=9");
    await screen.expectHover("digit]", /0\.\.=9/);
    await screen.replace("% 10", "% 11");
    await screen.expectHint("as usize;", "digit ∈ 0..=10");
    await screen.page.keyboard.press("Control+s");
    await screen.expectSquiggles("warning", true);
    await screen.openFile("low.h");
    await screen.expectHint("x % 4u;", "bits ∈ [0, 3]");
  });

  it("highlights and serves While", async () => {
    await screen.openFile("count.while");
    await screen.expectHint("i := i + 1;", "i ∈ [1, 100]");
    await screen.expectHover("i;", /100/);
    await eventually(async () => {
      const tokens = [/^while$/, /^100$/, /Counts/].map((text) =>
        screen.page.locator(".view-line > span > span", { hasText: text }),
      );
      const colours = await Promise.all(tokens.map((token) => token.first().getAttribute("class", { timeout: 5000 })));
      assert.equal(new Set(colours).size, 3);
    });
    await screen.replace("+ 1", "+ ");
    await screen.page.keyboard.press("Control+s");
    await screen.expectSquiggles("error", true);
  });

  it("forgets a setting that is removed", async () => {
    write(join(project, ".vscode/settings.json"), "{}");
    await screen.replace("+ ;", "+ 1;");
    await screen.expectSquiggles("error", false);
  });

  it("shows the server's log once a level is set", async () => {
    assert.doesNotMatch(log(), /opened/);
    write(join(project, ".vscode/settings.json"), JSON.stringify({ "invar.server.log": "debug" }));
    await eventually(() => assert.match(log(), /\[info\] .*opened .*count\.while/));
    await screen.replace("100", "90");
    await eventually(() => assert.match(log(), /\[info\] .*edited/));
    await screen.page.keyboard.press("F10");
    await screen.expectText(".part.panel .view-line", /invar_ls::lsp/);
  });
});
