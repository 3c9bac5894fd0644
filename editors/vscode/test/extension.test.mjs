/** The extension, against stand-ins for VS Code, its language client and the processes that it starts. */

import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { buildSync } from "esbuild";

/** Loads the extension with these modules in place of the real ones. */
function load(modules) {
  const entryPoints = [fileURLToPath(new URL("../src/extension.ts", import.meta.url))];
  const [{ text }] = buildSync({ entryPoints, bundle: true, platform: "node", packages: "external", write: false }).outputFiles;
  const module = { exports: {} };
  new Function("module", "require", text)(module, (name) => modules[name] ?? createRequire(import.meta.url)(name));
  return module.exports;
}

/** The extension once it is active, with all that it has done so far. */
async function activated() {
  const [servers, children, commands, panels, shown, on] = [[], [], {}, [], [], {}];
  const settings = { importFolders: ["parts"] };
  const file = (fsPath) => ({ uri: { scheme: "file", fsPath } });
  const ignore = () => {};
  const vscode = {
    Uri: { parse: String, file: String },
    ViewColumn: { One: 1, Beside: -2 },
    Position: Array,
    Range: Array,
    env: { openExternal: ignore, asExternalUri: (uri) => ({ toString: () => uri }) },
    commands: { registerCommand: (name, run) => (commands[name] = run) },
    window: {
      activeTextEditor: { document: file("/art/a.cfdg"), viewColumn: 3 },
      visibleTextEditors: [],
      showErrorMessage: assert.fail,
      showTextDocument: ({ path }, { viewColumn, selection }) => shown.push([path, viewColumn, selection[0]]),
      createWebviewPanel() {
        const webview = { onDidReceiveMessage: (run) => (on.message = run) };
        panels.push({ webview, reveal: ignore, onDidDispose: (run) => (on.dispose = run) });
        return panels.at(-1);
      },
    },
    workspace: {
      textDocuments: [],
      openTextDocument: (path) => ({ path, lineCount: 5, lineAt: (lineNumber) => ({ lineNumber, text: "/*🌳*/ A []" }) }),
      isTrusted: true,
      workspaceFolders: [file(tmpdir())],
      getConfiguration: () => ({ get: (name, usual) => settings[name] ?? usual }),
      onDidCloseTextDocument: (run) => (on.close = run),
      onDidGrantWorkspaceTrust: ignore,
      onDidChangeWorkspaceFolders: ignore,
      onDidChangeConfiguration: ignore,
    },
  };
  class LanguageClient {
    constructor(_id, _name, server) {
      servers.push(server);
    }
    async start() {}
  }
  const spawn = (_program, args, { cwd }) => {
    const child = Object.assign(new EventEmitter(), { args, cwd, stdout: new EventEmitter(), stderr: new EventEmitter() });
    child.kill = () => (child.isKilled = true);
    setImmediate(() => child.stderr.emit("data", `http://127.0.0.1:${children.length}/\n`));
    children.push(child);
    return child;
  };
  const extension = load({ vscode, "vscode-languageclient/node": { LanguageClient }, "node:child_process": { spawn } });

  await extension.activate({ subscriptions: [] });
  return { servers, children, commands, settings, panels, shown, on };
}

test("the live page runs in the server's folder, with the settings of the moment", async () => {
  const { servers, children, commands, settings, panels } = await activated();
  await commands["cfdg.openLivePage"]();
  await commands["cfdg.openLivePage"]();
  assert.deepEqual([servers[0].options.cwd, ...children.map(({ cwd }) => cwd)], [tmpdir(), tmpdir()]);
  assert.ok([servers[0], children[0]].every(({ args }) => args.join(" ").includes("-I parts")));

  settings.importFolders = ["other"];
  await commands["cfdg.openLivePage"]();
  assert.ok(children[0].isKilled && children[1].args.includes("other"));
  assert.equal(panels.length, 1);
  assert.match(panels[0].webview.html, /data-address="http:\/\/127.0.0.1:2\/"/);
});

test("a click on the live page goes to its place, and no other message does anything", async () => {
  const { commands, shown, on } = await activated();
  await commands["cfdg.openLivePage"]();
  const click = { cfdg: "goTo", path: "/art/lib.cfdg", line: 2, column: 7 };
  for (const change of [{ cfdg: "other" }, { path: "lib.cfdg" }, { path: 1 }, { line: 0 }, { line: "2" }, {}, { line: 99, column: 1 }]) {
    await on.message({ ...click, ...change });
  }
  await on.message(null);
  assert.deepEqual(shown, [["/art/lib.cfdg", 3, [1, 7]], ["/art/lib.cfdg", 3, [4, 0]]]);
});

test("the live page is served until both its design and its panel are closed", async () => {
  const { commands, children, on } = await activated();
  await commands["cfdg.openLivePage"]();
  on.close({ uri: { scheme: "file", fsPath: "/art/a.cfdg" } });
  assert.ok(!children[0].isKilled);
  on.dispose();
  assert.ok(children[0].isKilled);
});
