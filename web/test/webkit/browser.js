/**
 * WebKitGTK behind the part of Playwright's interface that the tests use. Playwright itself drives only its own build of
 * WebKit, and WebKitGTK speaks classic WebDriver. That tells nothing of requests, so those events never come.
 */

import { EventEmitter } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { until } from "../waiting.js";
import { watchPage } from "./inside.js";
import { Locator } from "./locator.js";
import { Session, startDisplay } from "./session.js";

/** WebDriver's characters for keys. */
const KEYS = {
  Backspace: "\ue003", Tab: "\ue004", Enter: "\ue006", "\n": "\ue006", Shift: "\ue008", Control: "\ue009", ControlOrMeta: "\ue009", Alt: "\ue00a",
  Escape: "\ue00c", Space: " ", End: "\ue010", Home: "\ue011", ArrowLeft: "\ue012", ArrowUp: "\ue013", ArrowRight: "\ue014", ArrowDown: "\ue015",
  Delete: "\ue017", F2: "\ue032", F12: "\ue03c",
};
const key = (type) => (name) => ({ type, value: KEYS[name] ?? name });
const strokes = (names) => [...names.map(key("keyDown")), ...names.toReversed().map(key("keyUp"))];
const moveTo = (x, y) => ({ type: "pointerMove", x: Math.round(x), y: Math.round(y) });
const [DOWN, UP] = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
const DOUBLE_CLICK_MS = 600;

class Page extends EventEmitter {
  #context;
  #tab;
  #address = "about:blank";
  #pointer = { x: 0, y: 0 };

  constructor(context, tab) {
    super();
    this.#context = context;
    this.#tab = tab;
    const { locator, getByRole, getByLabel, getByText } = new Locator(this, []);
    Object.assign(this, { locator, getByRole, getByLabel, getByText });
    for (const name of ["click", "dblclick", "hover", "focus", "fill", "press", "selectOption", "inputValue", "textContent", "getAttribute"]) {
      this[name] = (css, argument) => locator(css)[name](argument);
    }
  }

  #send(method, path, body) {
    return this.#context.session.send(this.#tab, method, path, body);
  }

  async #act(type, actions) {
    await this.#send("POST", "/actions", { actions: [{ type, id: type, actions }] });
    await this.evaluate(() => {});
  }

  keyboard = {
    press: (keys) => this.#act("key", strokes(keys.split(/\+(?=.)/))),
    down: (name) => this.#act("key", [key("keyDown")(name)]),
    up: (name) => this.#act("key", [key("keyUp")(name)]),
    type: (text) => this.#act("key", [...text].flatMap((char) => strokes([char]))),
    insertText: (text) => this.evaluate((text) => document.execCommand("insertText", false, text), text),
  };

  mouse = {
    move: (x, y) => this.#act("pointer", [(this.#pointer = moveTo(x, y))]),
    down: () => this.#act("pointer", [DOWN]),
    up: () => this.#act("pointer", [UP]),
    click: (x, y) => {
      // WebKit takes two quick clicks at one place for a double click, which Playwright's never are.
      const isAgain = Math.hypot(x - this.#pointer.x, y - this.#pointer.y) < 10;
      const pause = { type: "pause", duration: isAgain ? DOUBLE_CLICK_MS : 0 };
      return this.#act("pointer", [pause, (this.#pointer = moveTo(x, y)), DOWN, UP]);
    },
    dblclick: (x, y) => this.#act("pointer", [(this.#pointer = moveTo(x, y)), DOWN, UP, DOWN, UP]),
    wheel: (deltaX, deltaY) => this.#act("wheel", [{ ...this.#pointer, type: "scroll", deltaX, deltaY }]),
  };

  async evaluate(work, argument) {
    const script = `const [argument, done] = arguments;
      const answer = (more) => done(JSON.stringify({ address: location.href, errors: window.watched?.errors.splice(0) ?? [], ...more }));
      Promise.resolve().then(() => (${work})(JSON.parse(argument).value)).then((result) => answer({ result }), (cause) => answer({ failure: String(cause) }));`;
    const answer = await this.#send("POST", "/execute/async", { script, args: [JSON.stringify({ value: argument })] });
    const { address, errors, result, failure } = JSON.parse(answer);
    this.#address = address;
    for (const message of errors) this.#context.emit("weberror", { error: () => new Error(message) });
    if (failure) throw new Error(failure);
    return result;
  }

  async #navigate(path, body) {
    await this.#send("POST", path, body);
    if (body?.url !== "about:blank") await this.evaluate(watchPage);
  }

  goto = (url) => this.#navigate("/url", { url });
  reload = () => this.#navigate("/refresh");
  context = () => this.#context;
  /** The address as it was at the last command. */
  url = () => this.#address;
  title = () => this.#send("GET", "/title");
  close = () => this.#send("DELETE", "/window");
  bringToFront = () => this.evaluate(() => {});
  screenshot = async ({ path }) => writeFileSync(path, await this.#send("GET", "/screenshot"), "base64");

  async setViewportSize({ width, height }) {
    const inner = () => this.evaluate(() => [innerWidth, innerHeight]);
    const [outer, [innerWidth, innerHeight]] = [await this.#send("GET", "/window/rect"), await inner()];
    await this.#send("POST", "/window/rect", { width: width + outer.width - innerWidth, height: height + outer.height - innerHeight });
    await until(async () => (await inner())[1] === height);
  }

  async waitForEvent(event) {
    if (event !== "download") throw new Error(`WebKit's driver does not tell of a ${event}`);
    const { name, base64 } = await until(() => this.evaluate(() => window.watched.downloads.shift()));
    const path = join(this.#context.folder, name);
    writeFileSync(path, base64, "base64");
    return { path: async () => path, suggestedFilename: () => name };
  }
}

class Context extends EventEmitter {
  #viewport;
  #hasPage = false;

  constructor(session, folder, viewport) {
    super();
    Object.assign(this, { session, folder });
    this.#viewport = viewport;
  }

  async newPage() {
    if (this.#hasPage) return new Page(this, (await this.session.send(null, "POST", "/window/new", { type: "window" })).handle);
    this.#hasPage = true;
    const page = new Page(this, await this.session.send(null, "GET", "/window"));
    await page.setViewportSize(this.#viewport);
    return page;
  }

  async close() {
    this.session.close();
  }
}

/** Each context is a browser of its own. Downloads go to the folder. */
export async function launchWebKit(folder) {
  const display = await startDisplay();
  return {
    async newContext({ viewport = { width: 1280, height: 720 }, deviceScaleFactor = 1, colorScheme = "light" } = {}) {
      const environment = { DISPLAY: display.name, GDK_SCALE: String(deviceScaleFactor), GTK_THEME: `Adwaita:${colorScheme}` };
      return new Context(await Session.start(environment), folder, viewport);
    },
    close: display.close,
  };
}
