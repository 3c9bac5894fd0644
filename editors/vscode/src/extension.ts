/** The extension: it starts `cfdg lsp`, and opens live pages. */

import { existsSync } from "node:fs";

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { type Launch, type LivePage, serve } from "./live-page";
import { hasPanel, showPanel } from "./panel";

let client: LanguageClient | undefined;
/** By the path of their design, each with its launch as JSON. */
const pages = new Map<string, LivePage & { launch: string }>();

/** How the settings and the workspace want `cfdg` to be run. */
function currentLaunch(): Launch {
  const settings = vscode.workspace.getConfiguration("cfdg");
  const imports = settings.get<string[]>("importFolders", []).flatMap((folder) => ["-I", folder]);
  const folders = vscode.workspace.workspaceFolders ?? [];
  return {
    program: settings.get("program", "cfdg"),
    flags: [...imports, ...(vscode.workspace.isTrusted ? [] : ["--sandbox"])],
    folder: folders.find(({ uri }) => uri.scheme === "file" && existsSync(uri.fsPath))?.uri.fsPath,
  };
}

/** The live page of a design. One that was started under other settings is started again. */
function pageOf(path: string): LivePage {
  const launch = currentLaunch();
  const running = pages.get(path);
  if (running?.launch === JSON.stringify(launch)) return running;
  running?.stop();
  const forget = (): void => {
    if (pages.get(path) === page) pages.delete(path);
  };
  const page = { ...serve(launch, path, forget), launch: JSON.stringify(launch) };
  pages.set(path, page);
  return page;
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
  const { program, flags, folder } = currentLaunch();
  const server = { command: program, args: ["lsp", ...flags], options: { cwd: folder } };
  client = new LanguageClient("cfdg", "CFDG", server, { documentSelector: [{ language: "cfdg" }] });
  await client.start().catch((cause: unknown) => complain("Cannot start cfdg", cause));
}

/** Shows the live page of the current design, beside it or in the browser. */
async function openLivePage(where: "panel" | "browser"): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== "file") {
    void vscode.window.showInformationMessage("Save the design as a file first.");
    return;
  }
  if (editor.document.isDirty) await editor.document.save();
  const path = editor.document.uri.fsPath;
  try {
    const address = vscode.Uri.parse(await pageOf(path).address);
    if (where === "browser") {
      await vscode.env.openExternal(address);
    } else {
      const reachable = (await vscode.env.asExternalUri(address)).toString(true);
      showPanel(path, reachable, editor.viewColumn ?? vscode.ViewColumn.One, () => stopIfUnseen(path));
    }
  } catch (cause) {
    complain("Cannot open the live page", cause);
  }
}

/** Stops the live page of a design once neither its text nor its panel is open. */
function stopIfUnseen(path: string): void {
  const isOpen = vscode.workspace.textDocuments.some((own) => !own.isClosed && own.uri.scheme === "file" && own.uri.fsPath === path);
  if (!isOpen && !hasPanel(path)) pages.get(path)?.stop();
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("cfdg.openLivePage", () => openLivePage("panel")),
    vscode.commands.registerCommand("cfdg.openInBrowser", () => openLivePage("browser")),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.scheme === "file") stopIfUnseen(uri.fsPath);
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restartClient),
    vscode.workspace.onDidChangeWorkspaceFolders(restartClient),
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
