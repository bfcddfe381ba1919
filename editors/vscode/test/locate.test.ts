import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { type TestContext, test } from "node:test";
import { BINARY, locateServer, type Places } from "../src/locate";

function machine(t: TestContext) {
  const root = mkdtempSync(join(tmpdir(), "invar-locate-"));
  t.after(() => rmSync(root, { recursive: true }));
  const places: Places = {
    setting: "",
    extension: join(root, "extension"),
    home: join(root, "home"),
    searchPath: join(root, "bin"),
    workspace: join(root, "project"),
  };
  const install = (folder: string, mode = 0o755) => {
    mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, folder, BINARY), "", { mode });
    return join(root, folder, BINARY);
  };
  return { places, install };
}

test("the setting wins over the bundled server, that over PATH, and that over Cargo's folder", (t) => {
  const { places, install } = machine(t);
  assert.throws(() => locateServer(places), /cargo install/);
  for (const folder of ["home/.cargo/bin", "bin", "extension/server"]) {
    const server = install(folder);
    assert.equal(locateServer(places), server);
  }
  const own = install("home/tools");
  assert.equal(locateServer({ ...places, setting: own }), own);
  assert.equal(locateServer({ ...places, setting: `~/tools/${BINARY}` }), own);
});

test("a wrong setting is an error, though another server is at hand", (t) => {
  const { places, install } = machine(t);
  const bundled = install("extension/server");
  for (const setting of [`${bundled}-missing`, dirname(bundled), install("data", 0o644)]) {
    assert.throws(() => locateServer({ ...places, setting }), /does not name a program/);
  }
});

test("only a trusted workspace can hold the server", (t) => {
  const { places, install } = machine(t);
  const server = install("project/build");
  const setting = `build/${BINARY}`;
  assert.equal(locateServer({ ...places, setting }), server);
  assert.throws(() => locateServer({ ...places, setting, workspace: undefined }));
  assert.throws(() => locateServer({ ...places, searchPath: relative(".", dirname(server)) }));
});
