/** The settings that the server is told. */

import { type Uri, workspace } from "vscode";
import { contributes } from "../package.json";

export const SECTION = "invar";

const FOR_THE_EXTENSION = ["showHints", "server.path", "server.log", "trace.server"];

const FOR_THE_SERVER = contributes.configuration
  .flatMap((group) => Object.keys(group.properties))
  .map((key) => key.slice(`${SECTION}.`.length))
  .filter((key) => !FOR_THE_EXTENSION.includes(key));

/** Only what the user has set, since the editor's settings override `invar.toml` and its defaults must not. */
export function serverSettings(folder?: Uri): Record<string, unknown> {
  const configuration = workspace.getConfiguration(SECTION, folder ?? null);
  // The server ignores this key. Without any, it would go back to the settings that it was started with.
  const tree: Record<string, unknown> = { server: { log: logLevel() } };
  for (const key of FOR_THE_SERVER) {
    const values = configuration.inspect(key);
    const value = values?.workspaceFolderValue ?? values?.workspaceValue ?? values?.globalValue;
    const [group = key, member] = key.split(".");
    if (value !== undefined && value !== null) {
      tree[group] = member ? Object.assign(tree[group] ?? {}, { [member]: value }) : value;
    }
  }
  return tree;
}

export function logLevel(): string {
  return workspace.getConfiguration(SECTION).get("server.log", "off");
}

export function hintsAreShown(): boolean {
  return workspace.getConfiguration(SECTION).get("showHints", true);
}

/** Changes the setting where it is in force. */
export async function toggleHints(): Promise<void> {
  const configuration = workspace.getConfiguration(SECTION);
  const isGlobal = configuration.inspect("showHints")?.workspaceValue === undefined;
  await configuration.update("showHints", !hintsAreShown(), isGlobal);
}
