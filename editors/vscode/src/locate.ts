/** Finds the server's binary. */

import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, isAbsolute, join } from "node:path";

export const BINARY = process.platform === "win32" ? "invar.exe" : "invar";

export interface Places {
  /** The value of `invar.server.path`, or an empty string. */
  setting: string;
  extension: string;
  home: string;
  /** The value of `PATH`. */
  searchPath: string;
  /** Left out unless the user trusts it. */
  workspace: string | undefined;
}

/** Tries the setting, the extension's own copy, `PATH` and Cargo's folder. The error says what to do. */
export function locateServer(places: Places): string {
  const bundled = join(places.extension, "server", BINARY);
  const candidates = places.setting ? named(places.setting, places) : [bundled, ...onPath(BINARY, places)];
  const found = candidates.find(isProgram);
  if (found) {
    return found;
  }
  throw new Error(
    places.setting
      ? "The setting invar.server.path does not name a program. Correct it, or clear it to use the default server."
      : 'The invar server was not found. Run "cargo install --path server" in its repository, or set invar.server.path.',
  );
}

function named(setting: string, places: Places): string[] {
  const path = setting.replace(/^~(?=[/\\])/, () => places.home);
  if (isAbsolute(path)) {
    return [path];
  }
  if (basename(path) === path) {
    return onPath(path, places);
  }
  return places.workspace ? [join(places.workspace, path.replace(/^\$\{workspaceFolder\}/, "."))] : [];
}

/** A relative entry could lead into the workspace. An editor started from a desktop may lack Cargo's entry. */
function onPath(name: string, places: Places): string[] {
  const folders = [...places.searchPath.split(delimiter), join(places.home, ".cargo", "bin")];
  return folders.filter((folder) => isAbsolute(folder)).map((folder) => join(folder, name));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
