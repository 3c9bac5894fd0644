/** Questions to the visitor. Unlike the browser's own, they let the page go on, so that it still hears of other tabs. */

import { element, showText } from "../viewer/dom.js";

interface Question {
  title: string;
  /** The label of the button that agrees. */
  button: string;
}

/** Shows a dialog until it is cancelled, or until it is agreed to and `check` finds no problem. Gives whether it was agreed to. */
function ask({ title, button }: Question, content: HTMLElement, check: () => Promise<string | null> | string | null): Promise<boolean> {
  const problem = element("p", { className: "error", role: "alert", hidden: true });
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const buttons = element("div", { className: "line" }, cancel, element("button", { className: "primary" }, button));
  const form = element("form", {}, element("h2", {}, title), content, problem, buttons);
  const dialog = element("dialog", { ariaLabel: title }, form);
  form.onsubmit = async (event) => {
    event.preventDefault();
    const found = await check();
    if (found) showText(problem, found);
    else dialog.close("agreed");
  };
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "agreed");
    };
  });
}

export function askWhether(question: Question & { text: string }): Promise<boolean> {
  return ask(question, element("p", {}, question.text), () => null);
}

/** Asks for a text in which `check` finds no problem. Gives null if the visitor cancels. */
export async function askForText(question: Question & { value: string; check(text: string): Promise<string | null> | string | null }): Promise<string | null> {
  const input = element("input", { value: question.value, required: true, spellcheck: false, autocapitalize: "off", ariaLabel: "The new name" });
  const answer = ask(question, input, () => question.check(input.value));
  input.select();
  return (await answer) ? input.value : null;
}
