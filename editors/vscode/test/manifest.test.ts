/** Keeps what the editors repeat in step with its source. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { contributes } from "../package.json";
import { REPOSITORY } from "./editor";

interface Schema {
  type?: string | string[];
  const?: string;
  enum?: (string | null)[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
}

const read = (path: string) => readFileSync(join(REPOSITORY, path), "utf8");

function choices(schema: Schema): string[] {
  const own = [schema.const, ...(schema.enum ?? [])].filter((value) => typeof value === "string");
  return [...own, ...(schema.anyOf ?? schema.oneOf ?? []).flatMap(choices)];
}

function shape(key: string, setting: Schema): string {
  return `${key}: ${choices(setting).toSorted().join("|") || setting.type}`;
}

function flattened(key: string, schema: Schema): string[] {
  const camelCase = (name: string) => name.replace(/-./g, (pair) => pair.slice(1).toUpperCase());
  const members = Object.entries(schema.properties ?? {});
  return members.length > 0
    ? members.flatMap(([name, member]) => flattened(`${key}.${camelCase(name)}`, member))
    : [shape(key, schema)];
}

test("the extension offers exactly the server's settings", () => {
  const schema = JSON.parse(String(execFileSync(process.env.INVAR ?? "invar", ["schema"])));
  const offered = contributes.configuration
    .flatMap((group) => Object.entries<Schema | undefined>(group.properties))
    .filter(([key]) => !/^invar\.(showHints|server\.|trace\.)/.test(key))
    .map(([key, setting]) => shape(key, setting ?? {}));
  assert.deepEqual(offered.toSorted(), flattened("invar", schema).toSorted());
});

test("both editors highlight every keyword of While", () => {
  const reserved: { value: string }[] = JSON.parse(read("grammar/while/src/grammar.json")).reserved.global;
  assert.ok(reserved.length > 0);
  for (const { value } of reserved) {
    assert.match(read("editors/vscode/while/while.tmLanguage.json"), new RegExp(`[(|]${value}[|)]`));
    assert.match(read("editors/neovim/syntax/while.lua"), new RegExp(`keyword %s.* ${value}[ ']`));
  }
});
