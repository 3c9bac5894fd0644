/** The live page beside the design, where a click on a shape goes to the line that drew it. */

import { basename } from "node:path";

import * as vscode from "vscode";

import { type Place, frameAround, placeIn } from "./frame";

/** By the path of their design, each with the address that it shows. */
const panels = new Map<string, { panel: vscode.WebviewPanel; address?: string }>();

/** Shows a place: where its file is in view already, and otherwise in the column `home`. */
async function goTo({ path, line, column }: Place, home: vscode.ViewColumn): Promise<void> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.file(path));
  // The text may have changed since it was drawn.
  const { lineNumber, text } = document.lineAt(Math.min(line, document.lineCount) - 1);
  const at = new vscode.Position(lineNumber, [...text].slice(0, column - 1).join("").length);
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  await vscode.window.showTextDocument(document, { viewColumn: shown?.viewColumn ?? home, selection: new vscode.Range(at, at) });
}

function createPanel(design: string, home: vscode.ViewColumn, onClose: () => void): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    "cfdg.livePage",
    `Live ${basename(design)}`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableForms: true, retainContextWhenHidden: true, localResourceRoots: [] },
  );
  panel.webview.onDidReceiveMessage(async (message: unknown) => {
    const place = placeIn(message);
    if (place) await goTo(place, home).catch(() => vscode.window.showErrorMessage(`Cannot open ${place.path}.`));
  });
  panel.onDidDispose(() => {
    panels.delete(design);
    onClose();
  });
  return panel;
}

/** Shows the live page of the design in the column `home`. `onClose` is called when its panel is closed. */
export function showPanel(design: string, address: string, home: vscode.ViewColumn, onClose: () => void): void {
  const shown = panels.get(design) ?? { panel: createPanel(design, home, onClose) };
  panels.set(design, shown);
  if (shown.address !== address) shown.panel.webview.html = frameAround(address);
  shown.address = address;
  shown.panel.reveal(undefined, true);
}

/** Whether a panel shows the live page of this design. */
export function hasPanel(design: string): boolean {
  return panels.has(design);
}
