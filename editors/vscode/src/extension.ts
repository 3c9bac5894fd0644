/** The extension: it starts `cfdg lsp`, and opens live pages. */

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { type LivePage, serve } from "./live-page";

let client: LanguageClient | undefined;
/** By the path of their design. */
const pages = new Map<string, LivePage>();

function program(): string {
  return vscode.workspace.getConfiguration("cfdg").get("program", "cfdg");
}

/** The flags that tell `cfdg` where imports may come from. */
function importFlags(): string[] {
  const folders = vscode.workspace.getConfiguration("cfdg").get<string[]>("importFolders", []);
  return [...folders.flatMap((folder) => ["-I", folder]), ...(vscode.workspace.isTrusted ? [] : ["--sandbox"])];
}

function complain(what: string, cause: unknown): void {
  const reason = cause instanceof Error ? cause.message : String(cause);
  void vscode.window.showErrorMessage(`${what}: ${reason}. The setting cfdg.program names the program.`);
}

async function stopClient(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.stop();
}

async function restartClient(): Promise<void> {
  await stopClient();
  const server = { command: program(), args: ["lsp", ...importFlags()] };
  client = new LanguageClient("cfdg", "CFDG", server, { documentSelector: [{ language: "cfdg" }] });
  await client.start().catch((cause: unknown) => complain("Cannot start cfdg", cause));
}

async function openLivePage(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    void vscode.window.showInformationMessage("Save the design as a file first.");
    return;
  }
  if (document.isDirty) await document.save();
  const path = document.uri.fsPath;
  const page = pages.get(path) ?? serve(program(), importFlags(), path, () => pages.delete(path));
  pages.set(path, page);
  try {
    await vscode.env.openExternal(vscode.Uri.parse(await page.address));
  } catch (cause) {
    complain("Cannot open the live page", cause);
  }
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("cfdg.openLivePage", openLivePage),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.scheme === "file") pages.get(uri.fsPath)?.stop();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restartClient),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("cfdg")) await restartClient();
    }),
  );
  await restartClient();
}

export async function deactivate(): Promise<void> {
  for (const page of pages.values()) page.stop();
  await stopClient();
}
