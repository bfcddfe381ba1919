/**
 * Builds a .vsix for this platform, with the server inside it:
 *
 *     npm run package [-- --server BINARY] [--target linux-arm64] [--out FILE]
 *
 * Without `--server`, it builds the server in release mode.
 */

import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { buildSync, type Metafile } from "esbuild";
import { version } from "../package.json";

const EXTENSION = resolve(__dirname, "..");
const REPOSITORY = resolve(EXTENSION, "../..");

function buildServer(): string {
  const command = ["build", "--release", "--locked", "--bin", "invar", "--message-format=json-render-diagnostics"];
  const output = execFileSync("cargo", command, {
    cwd: REPOSITORY,
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: Infinity,
  });
  const messages: { executable?: string | null }[] = String(output)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const executable = messages.find((message) => message.executable)?.executable;
  if (!executable) {
    throw new Error("cargo built no executable");
  }
  return executable;
}

/** The licences of the packages that went into the bundle. */
function notices({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const notice = (folder: string) => {
    const files = readdirSync(join(EXTENSION, folder)).filter((name) => /^licen[cs]e/i.test(name));
    const texts = files.map((name) => readFileSync(join(EXTENSION, folder, name), "utf8"));
    return [folder.replace(/^.*node_modules\//, ""), ...texts].join("\n\n");
  };
  return [...new Set(folders)].sort().map(notice).join("\n\n");
}

function assemble(stage: string, server: string, target: string): void {
  const { metafile } = buildSync({
    absWorkingDir: EXTENSION,
    entryPoints: ["src/extension.ts"],
    outfile: join(stage, "dist", "extension.js"),
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  writeFileSync(join(stage, "ThirdPartyNotices.txt"), notices(metafile));
  writeFileSync(join(stage, ".vscodeignore"), "");
  for (const name of ["package.json", "README.md", "while"]) {
    cpSync(join(EXTENSION, name), join(stage, name), { recursive: true });
  }
  cpSync(join(REPOSITORY, "LICENSE"), join(stage, "LICENSE"));
  const binary = join(stage, "server", target.startsWith("win32") ? "invar.exe" : "invar");
  mkdirSync(join(stage, "server"));
  cpSync(server, binary, { dereference: true });
  chmodSync(binary, 0o755);
}

async function main(): Promise<void> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { server: text, target: text, out: text } });
  if (values.target && !values.server) {
    throw new Error("--target needs --server, with a binary built for that platform");
  }
  const fromCaller = (path: string) => resolve(process.env.INIT_CWD ?? ".", path);
  const target = values.target ?? `${process.platform}-${process.arch}`;
  const packagePath = values.out ? fromCaller(values.out) : join(EXTENSION, `invar-${target}-${version}.vsix`);
  const stage = mkdtempSync(join(tmpdir(), "invar-vsix-"));
  try {
    assemble(stage, values.server ? fromCaller(values.server) : buildServer(), target);
    await createVSIX({ cwd: stage, packagePath, target, dependencies: false, allowMissingRepository: true });
  } finally {
    rmSync(stage, { recursive: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
