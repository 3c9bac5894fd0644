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

test("the live page runs in the server's folder, with the settings of the moment", async () => {
  const [servers, children, commands] = [[], [], {}];
  const settings = { importFolders: ["parts"] };
  const file = (fsPath) => ({ uri: { scheme: "file", fsPath } });
  const ignore = () => {};
  const vscode = {
    Uri: { parse: String },
    env: { openExternal: ignore },
    commands: { registerCommand: (name, run) => (commands[name] = run) },
    window: { activeTextEditor: { document: file("/art/a.cfdg") }, showErrorMessage: assert.fail },
    workspace: {
      isTrusted: true,
      workspaceFolders: [file(tmpdir())],
      getConfiguration: () => ({ get: (name, usual) => settings[name] ?? usual }),
      onDidCloseTextDocument: ignore,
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
    setImmediate(() => child.stderr.emit("data", "http://127.0.0.1:1/\n"));
    children.push(child);
    return child;
  };
  const extension = load({ vscode, "vscode-languageclient/node": { LanguageClient }, "node:child_process": { spawn } });

  await extension.activate({ subscriptions: [] });
  await commands["cfdg.openLivePage"]();
  await commands["cfdg.openLivePage"]();
  assert.deepEqual([servers[0].options.cwd, ...children.map(({ cwd }) => cwd)], [tmpdir(), tmpdir()]);
  assert.ok([servers[0], children[0]].every(({ args }) => args.join(" ").includes("-I parts")));

  settings.importFolders = ["other"];
  await commands["cfdg.openLivePage"]();
  assert.ok(children[0].isKilled && children[1].args.includes("other"));
});
