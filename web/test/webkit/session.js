/** One run of WebKitGTK's MiniBrowser, on a display of its own, and the WebDriver commands that reach it. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts an X server that shows nothing. */
export async function startDisplay() {
  const server = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "2800x1800x24"], { stdio: ["ignore", "pipe", "ignore"] });
  const [number] = await once(server.stdout, "data");
  return { name: `:${String(number).trim()}`, close: () => server.kill() };
}

export class Session {
  #driver;
  #address;
  #tab = "";
  /** Settles when the commands so far have been answered. They take turns, because each may be for another tab. */
  #turn = Promise.resolve();

  /** Starts a browser that has stored nothing. `environment` has its display. */
  static async start(environment) {
    const session = new Session();
    const port = await freePort();
    const env = { ...process.env, NO_AT_BRIDGE: "1", GSETTINGS_BACKEND: "memory", WEBKIT_DISABLE_COMPOSITING_MODE: "1", ...environment };
    session.#driver = spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore", detached: true });
    await once(session.#driver, "spawn");
    session.#address = `http://127.0.0.1:${port}`;
    while (session.#driver.exitCode === null && !(await session.#request("GET", "/status").catch(() => null))) await pause(20);
    const { sessionId } = await session.#request("POST", "/session", { capabilities: { alwaysMatch: { timeouts: { script: 90_000 } } } });
    session.#address += `/session/${sessionId}`;
    return session;
  }

  async #request(method, path, body) {
    const response = await fetch(this.#address + path, { method, body: method === "POST" ? JSON.stringify(body ?? {}) : undefined });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${method} ${path}: ${value.error}: ${value.message}`);
    return value;
  }

  /** Sends a command to a tab, or with null to the current one. */
  send(tab, method, path, body) {
    const answer = this.#turn.then(async () => {
      if (tab && tab !== this.#tab) await this.#request("POST", "/window", { handle: (this.#tab = tab) });
      return this.#request(method, path, body);
    });
    this.#turn = answer.catch(() => {});
    return answer;
  }

  /** Ends the driver's process group, which has the browser. */
  close() {
    process.kill(-this.#driver.pid, "SIGKILL");
  }
}
