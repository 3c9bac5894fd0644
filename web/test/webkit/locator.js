/** The part of Playwright's `Locator` that the tests use, for WebKit. */

import { until } from "../waiting.js";
import { find, placeOf, setValue } from "./inside.js";

const pattern = (text, exact) => text && (text instanceof RegExp ? { source: text.source, flags: text.flags } : { words: text, exact });

export class Locator {
  #page;
  #steps;

  constructor(page, steps) {
    this.#page = page;
    this.#steps = steps;
  }

  #then(step) {
    return new Locator(this.#page, [...this.#steps, step]);
  }

  locator = (css, { hasText } = {}) => this.#then({ css, hasText: pattern(hasText) });
  filter = ({ hasText }) => this.#then({ hasText: pattern(hasText) });
  getByRole = (role, { name, exact } = {}) => this.#then({ role, name: pattern(name, exact) });
  getByLabel = (text, { exact } = {}) => this.#then({ label: pattern(text, exact) });
  getByText = (text, { exact } = {}) => this.#then({ text: pattern(text, exact) });
  nth = (index) => this.#then({ index });
  first = () => this.nth(0);
  last = () => this.nth(-1);

  evaluateAll(work, argument) {
    return this.#page.evaluate(`([steps, argument]) => (${work})((${find})(steps), argument)`, [this.#steps, argument]);
  }

  /** Waits for the element, and fails if there are several. */
  async evaluate(work, argument) {
    const steps = JSON.stringify(this.#steps);
    const onOnly = `async (nodes, argument) => ({ count: nodes.length, result: nodes.length === 1 ? await (${work})(nodes[0], argument) : null })`;
    const { count, result } = await until(() => this.evaluateAll(onOnly, argument).then((answer) => answer.count > 0 && answer), steps);
    if (count > 1) throw new Error(`${count} elements are ${steps}`);
    return result;
  }

  count = () => this.evaluateAll((nodes) => nodes.length);
  all = async () => Array.from({ length: await this.count() }, (_, index) => this.nth(index));
  allTextContents = () => this.evaluateAll((nodes) => nodes.map((node) => node.textContent));
  textContent = () => this.evaluate((node) => node.textContent);
  innerText = () => this.evaluate((node) => node.innerText);
  inputValue = () => this.evaluate((node) => node.value);
  getAttribute = (name) => this.evaluate((node, name) => node.getAttribute(name), name);
  isDisabled = () => this.evaluate((node) => node.matches(":disabled"));
  isEnabled = async () => !(await this.isDisabled());
  isChecked = () => this.evaluate((node) => node.checked);
  isVisible = () => this.evaluateAll(([node]) => Boolean(node?.getClientRects().length));
  isHidden = async () => !(await this.isVisible());
  focus = () => this.evaluate((node) => node.focus());
  blur = () => this.evaluate((node) => node.blur());
  fill = (value) => this.evaluate(setValue, value);
  selectOption = (value) => until(() => this.evaluate(setValue, value.label ?? value), `the option ${value}`);
  scrollIntoViewIfNeeded = () => this.evaluate((node) => node.scrollIntoView({ block: "nearest" }));
  waitFor = ({ state = "visible" } = {}) => until(async () => (await this.isVisible()) === (state === "visible"), JSON.stringify(this.#steps));

  boundingBox() {
    return this.evaluate((node) => {
      const { x, y, width, height } = node.getBoundingClientRect();
      return node.getClientRects().length ? { x, y, width, height } : null;
    });
  }

  #place({ position } = {}) {
    return until(() => this.evaluate(placeOf, position), `the pointer reaching ${JSON.stringify(this.#steps)}`);
  }

  hover = (options) => this.#place(options).then(({ x, y }) => this.#page.mouse.move(x, y));
  click = (options) => this.#place(options).then(({ x, y }) => this.#page.mouse.click(x, y));
  dblclick = (options) => this.#place(options).then(({ x, y }) => this.#page.mouse.dblclick(x, y));
  press = (keys) => this.focus().then(() => this.#page.keyboard.press(keys));
  check = async () => (await this.isChecked()) || this.click();
  uncheck = async () => (await this.isChecked()) && this.click();
}
