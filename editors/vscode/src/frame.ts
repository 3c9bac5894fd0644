/** The page of a panel that holds a live page in a frame, and what the two say. It needs nothing of VS Code. */

import { randomBytes } from "node:crypto";
import { isAbsolute } from "node:path";

/** A place in a design. Lines and columns count from 1, and columns in characters. */
export interface Place {
  path: string;
  line: number;
  column: number;
}

const escaped = (text: string): string => text.replace(/[&<>"']/g, (own) => `&#${own.charCodeAt(0)};`);

/** The panel's HTML. Its script greets the live page, and hands that page's `goTo` on to the extension. */
export function frameAround(address: string): string {
  const nonce = randomBytes(16).toString("hex");
  const { href, origin } = new URL(address);
  const policy = `default-src 'none'; frame-src ${origin}; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${escaped(policy)}">
<style nonce="${nonce}">iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0 }</style>
<iframe title="Live page" data-address="${escaped(href)}" allow="clipboard-write; fullscreen"
  sandbox="allow-scripts allow-same-origin allow-downloads allow-forms allow-modals"></iframe>
<script nonce="${nonce}">
  const [editor, frame] = [acquireVsCodeApi(), document.querySelector("iframe")];
  const page = new URL(frame.dataset.address);
  frame.addEventListener("load", () => frame.contentWindow.postMessage({ cfdg: "hello" }, page.origin));
  addEventListener("message", ({ source, origin, data }) => {
    if (source === frame.contentWindow && origin === page.origin) editor.postMessage(data);
  });
  frame.src = page.href;
</script>
</html>`;
}

/** The place that a message asks to go to, if it is such a message. */
export function placeIn(message: unknown): Place | undefined {
  const { cfdg, path, line, column = 1 } = (message ?? {}) as Record<string, unknown>;
  const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 1;
  const isPath = typeof path === "string" && isAbsolute(path);
  return cfdg === "goTo" && isPath && isCount(line) && isCount(column) ? { path, line, column } : undefined;
}
