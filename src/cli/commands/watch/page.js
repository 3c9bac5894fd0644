"use strict";
const $ = (id) => document.getElementById(id);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const GRID = 12;

// The server's latest word on the design, and what the visitor has changed since.
let state = null;
let chance = null;
const moved = new Map();
const lastChance = { v: "A", seed: "1" };

function query(extra = {}) {
  const sliders = [...moved].map(([name, value]) => ["set." + name, value]);
  return new URLSearchParams([[chance.kind, chance.text], ...sliders, ...Object.entries(extra)]);
}

async function get(route, extra) {
  const response = await fetch(route + "?" + query(extra));
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

function showText(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

// The last good picture stays under an error. One that a save cancelled is about to be replaced.
function showError(error) {
  if (error?.status === 409) return;
  showText($("error"), error?.message);
  $("picture").classList.toggle("stale", Boolean(error));
}

// One request at a time, so that dragging a slider draws only the latest value.
let isDrawing = false;
let isStale = false;
async function redraw() {
  isStale = true;
  if (isDrawing) return;
  for (isDrawing = true; isStale; ) {
    isStale = false;
    const started = performance.now();
    $("status").textContent = "Drawing…";
    try {
      const picture = URL.createObjectURL(await (await get("picture")).blob());
      URL.revokeObjectURL($("picture").src);
      Object.assign($("picture"), { src: picture, hidden: false });
      $("status").textContent = `Drawn in ${Math.round(performance.now() - started)} ms`;
      showError(null);
      await showCommand();
    } catch (error) {
      $("status").textContent = "Not drawn";
      showError(error);
    }
  }
  isDrawing = false;
  if (!$("grid").hidden) fillGrid();
}

async function showCommand() {
  const wanted = { size: $("size").value, format: $("format").value };
  const recipe = await (await get("recipe", wanted)).json();
  $("command").textContent = recipe.command;
  Object.assign($("download"), { href: "picture?" + query(wanted), download: recipe.file });
}

function choose(chosen) {
  chance = chosen;
  $("kind").value = chance.kind;
  $("chance").value = lastChance[chance.kind] = chance.text;
  showAdvice();
  redraw();
}

function showAdvice() {
  const hasSliders = $("sliders").children.length > 0;
  $("advice").textContent = !hasSliders
    ? "A definition such as  angle = 20  // 0..90  gets a slider here."
    : chance.kind === "v" ? "A seed keeps its random choices when you edit numbers in the design; a variation code does not." : "";
}

const chanceAt = async (step) => (await (await get("recipe", { step })).json()).chance;
const stepBy = (step) => chanceAt(step).then(choose, showError);

function showGrid(isShown) {
  $("grid").hidden = !isShown;
  $("stage").hidden = isShown;
  $("more").setAttribute("aria-pressed", isShown);
  if (isShown) fillGrid();
}

function fillGrid() {
  const cells = Array.from({ length: GRID }, (_, step) => {
    const [cell, label] = [make("button"), make("span")];
    const image = make("img", { alt: "", onload: () => URL.revokeObjectURL(image.src) });
    get("picture", { step, size: 300 }).then(async (response) => (image.src = URL.createObjectURL(await response.blob())), () => {});
    cell.append(image, label);
    chanceAt(step).then((found) => {
      label.textContent = found.text;
      cell.onclick = () => { showGrid(false); choose(found); };
    }, showError);
    return cell;
  });
  $("grid").replaceChildren(...cells);
}

function slider({ name, value, range }) {
  const [min, max] = range ?? (value === 0 ? [-1, 1] : [Math.min(0, 2 * value), Math.max(0, 2 * value)]);
  const isWhole = [value, min, max].every(Number.isInteger) && max - min > 2;
  const step = isWhole ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100));
  const number = make("input", { type: "number", step: "any", value: moved.get(name) ?? value });
  const bar = make("input", { type: "range", min, max, step, ariaLabel: name });
  bar.value = number.value;
  for (const [from, to] of [[bar, number], [number, bar]]) {
    from.oninput = () => {
      if (!Number.isFinite(from.valueAsNumber)) return;
      moved.set(name, (to.value = from.value));
      $("reset").hidden = false;
      redraw();
    };
  }
  const label = make("label");
  label.append(make("span", { textContent: name }), number, bar);
  return label;
}

function showSliders() {
  $("sliders").replaceChildren(...state.variables.map(slider));
  $("reset").hidden = moved.size === 0;
}

// A value that the file changes wins over its slider.
function accept(next) {
  const valueIn = ({ variables }, name) => variables.find((variable) => variable.name === name)?.value;
  if (next.error) next.variables = state?.variables ?? [];
  for (const name of moved.keys()) if (valueIn(next, name) !== valueIn(state, name)) moved.delete(name);
  if (!state) $("size").value = Math.min(30000, 4 * next.size);
  state = next;
  document.title = $("name").textContent = state.name;
  showText($("warnings"), state.warnings.join("\n"));
  showSliders();
  choose(chance ?? state.chance);
}

async function follow() {
  for (let seen = 0; ; ) {
    try {
      const next = await (await fetch("state?seen=" + seen)).json();
      if (next.revision !== seen) accept(next);
      seen = next.revision;
    } catch {
      $("status").textContent = "cfdg watch has stopped";
      seen = 0;
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}

$("previous").onclick = () => stepBy($("grid").hidden ? -1 : -GRID);
$("next").onclick = () => stepBy($("grid").hidden ? 1 : GRID);
$("more").onclick = () => showGrid($("grid").hidden);
$("kind").onchange = () => choose({ kind: $("kind").value, text: lastChance[$("kind").value] });
$("chance").onchange = () => choose({ kind: chance.kind, text: $("chance").value });
$("size").onchange = $("format").onchange = () => showCommand().then(() => showError(null), showError);
$("reset").onclick = () => { moved.clear(); showSliders(); redraw(); };
$("copy").onclick = () => {
  getSelection().selectAllChildren($("command"));
  navigator.clipboard?.writeText($("command").textContent).catch(() => {});
};
addEventListener("keydown", (event) => {
  if (event.target.matches("input, select") || event.altKey || event.ctrlKey || event.metaKey) return;
  $({ ArrowLeft: "previous", ArrowRight: "next", g: "more" }[event.key])?.click();
});
follow();
