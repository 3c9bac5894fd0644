/** What runs inside a page of WebKit. Each function is sent as text, so it uses nothing from around it. */

/** Keeps errors, downloads and the clipboard where the tests can read them, as WebDriver tells of none of them. */
export function watchPage() {
  if (window.watched) return;
  const watched = (window.watched = { errors: [], downloads: [], clipboard: "" });
  addEventListener("error", ({ message }) => watched.errors.push(message));
  addEventListener("unhandledrejection", ({ reason }) => watched.errors.push(String(reason)));
  navigator.clipboard.writeText = async (text) => void (watched.clipboard = text);
  navigator.clipboard.readText = async () => watched.clipboard;
  const blobs = new Map();
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => {
    const address = createObjectURL(blob);
    blobs.set(address, blob);
    return address;
  };
  const { click } = HTMLAnchorElement.prototype;
  HTMLAnchorElement.prototype.click = function () {
    if (!this.download) return click.call(this);
    const reader = new FileReader();
    reader.onload = () => watched.downloads.push({ name: this.download, base64: reader.result.replace(/.*,/s, "") });
    reader.readAsDataURL(blobs.get(this.href));
  };
}

/** The elements that a locator's steps lead to. */
export function find(steps) {
  const ROLES = {
    button: "button, summary", slider: "[type=range]", spinbutton: "[type=number]", checkbox: "[type=checkbox]", radio: "[type=radio]",
    textbox: "input:not([type]), [type=text], textarea", combobox: "select", option: "option", link: "a[href]", dialog: "dialog", img: "img",
    heading: "h1, h2, h3", listitem: "li",
  };
  const matches = (text, { source, flags, words, exact }) => {
    const plain = text.replace(/\s+/g, " ").trim();
    if (source !== undefined) return new RegExp(source, flags).test(plain);
    return exact ? plain === words : plain.toLowerCase().includes(words.toLowerCase());
  };
  const labelOf = (node) => node.ariaLabel ?? [...(node.labels?.[0]?.childNodes ?? [])].filter((child) => child !== node).map((child) => child.textContent).join("");
  const nameOf = (node) => labelOf(node) || node.textContent.trim() || node.alt || node.querySelector("img")?.alt || node.title;
  let found = [document];
  for (const { css, role, name, label, text, hasText, index } of steps) {
    const within = (selector) => [...new Set(found.flatMap((node) => [...node.querySelectorAll(selector)]))];
    if (css) found = within(css);
    if (role) found = within(`${ROLES[role] ?? role}, [role=${role}]`).filter((node) => node.getClientRects().length && (!name || matches(nameOf(node), name)));
    if (label) found = within("input, select, textarea, [aria-label]").filter((node) => matches(labelOf(node), label));
    if (text) found = within("body *").filter((node) => matches(node.textContent, text) && ![...node.children].some((child) => matches(child.textContent, text)));
    if (hasText) found = found.filter((node) => matches(node.textContent, hasText));
    if (index !== undefined) found = [found.at(index)].filter(Boolean);
  }
  return found;
}

/** The place in the window at which a pointer reaches an element, or null while none does. */
export function placeOf(node, position) {
  node.scrollIntoView({ block: "nearest", inline: "nearest" });
  const { left, top, right, bottom } = node.getBoundingClientRect();
  const middle = (from, to, most) => (Math.max(from, 0) + Math.min(to, most)) / 2;
  const [x, y] = position ? [left + position.x, top + position.y] : [middle(left, right, innerWidth), middle(top, bottom, innerHeight)];
  return !node.disabled && node.contains(document.elementFromPoint(x, y)) ? { x, y } : null;
}

/** Gives a field a value, as typing or choosing would. */
export function setValue(node, value) {
  const options = [...(node.options ?? [])];
  const option = options.find((one) => one.value === value) ?? options.find((one) => one.label === value);
  if (node.options && !option) return false;
  if (!node.options) node.focus();
  node.value = option?.value ?? value;
  node.dispatchEvent(new Event("input", { bubbles: true }));
  const change = () => node.dispatchEvent(new Event("change", { bubbles: true }));
  if (node.options || ["range", "color"].includes(node.type)) return change() || true;
  // Typing makes its change known with Enter, or when the field is left.
  const ended = new AbortController();
  const end = () => (ended.abort(), change());
  node.addEventListener("blur", end, { signal: ended.signal });
  node.addEventListener("keydown", ({ key }) => key === "Enter" && end(), { signal: ended.signal });
  return true;
}
