/**
 * The viewer's one state, and the one function that changes it. Nothing here touches the page.
 * @import { Action, Choice, Motion, Reading, State } from "./types.js"
 */

import { choiceFields } from "./address.js";
import { restored } from "./recipe.js";
import { EMPTY_SHEET, framesOf } from "./sheet.js";
import { sliderRange } from "./variables.js";

/** @type {State} */
export const INITIAL = {
  design: null,
  opening: 0,
  revision: 0,
  reading: null,
  numbers: new Map(),
  error: null,
  choice: { chance: { kind: "v", text: "A" }, generator: null, values: new Map(), view: null },
  isSettled: true,
  stop: null,
  motion: null,
  highlight: null,
  hit: null,
  grid: null,
  sheet: EMPTY_SHEET,
  notice: null,
};

/**
 * Whether the latest text can be drawn.
 * @param {State} state
 */
export function isDrawable({ reading, error }) {
  return reading !== null && error === null;
}

/**
 * A text that is the same for two states that have the same design's text and the same choice.
 * @param {State} state
 * @param {Partial<Choice>} [change] Is made to the choice first.
 */
export function identity({ revision, choice }, change) {
  return `${revision} ${choiceFields({ ...choice, ...change })}`;
}

/**
 * The state after an action. An action that changes nothing may give the same one.
 * @param {State} state
 * @param {Action} action
 * @returns {State}
 */
export function next(state, action) {
  if (!state.design && action.type !== "open") return state;
  const changed = consistent({ ...state, ...changeOf(state, action) });
  if (action.type === "restore") return { ...changed, hit: null };
  // What was found out about one picture does not hold for another. Only a stop outlasts a zoom.
  const isSame = (/** @type {Partial<Choice>} */ change) => identity(changed, change) === identity(state, change);
  const keepsStop = changed.stop?.shapes === null ? isSame({}) && changed.motion === state.motion : isSame({ view: null }) && !changed.motion;
  const stop = keepsStop || action.type === "stop" ? changed.stop : null;
  const isSameFrame = changed.motion === state.motion && (!changed.motion || framesOf(changed.sheet) === framesOf(state.sheet));
  const keepsHit = isSame({}) && stop === state.stop && isSameFrame && !changed.error;
  return { ...changed, stop, hit: keepsHit ? changed.hit : null, notice: isSame({}) ? changed.notice : null };
}

/**
 * @param {State} state
 * @param {Action} action
 * @returns {Partial<State>}
 */
function changeOf(state, action) {
  const { design, choice, motion, sheet } = state;
  switch (action.type) {
    case "open": {
      const counts = { opening: state.opening + 1, revision: state.revision + 1 };
      const { numbers = INITIAL.numbers } = action;
      return { ...INITIAL, ...counts, design: action.design, choice: action.choice, numbers, sheet: { ...EMPTY_SHEET, ...action.design.sheet } };
    }
    case "rename":
      return { design: design && { ...design, key: action.key, name: action.name } };
    case "read": {
      const { reading } = action;
      return { reading, error: null, revision: state.revision + 1, choice: afterEdit(state, reading), motion: withNewEnds(state, reading) };
    }
    case "fail":
      return { error: action.message, motion: paused(motion) };
    case "choose":
      return { choice: { ...choice, ...action.choice }, isSettled: action.isSettled ?? true };
    case "restore":
      return { ...restored(action.recipe, state), isSettled: true, grid: null };
    case "stop":
      return { stop: { shapes: motion ? null : action.shapes }, motion: paused(motion) };
    case "resume":
      return { stop: null };
    case "play":
      return isDrawable(state) ? { motion: started(state, action.morph ?? motion?.morph ?? null), grid: null } : {};
    case "pause":
      return { motion: paused(motion) };
    case "advance":
      return { motion: motion?.direction ? advanced(state, motion) : motion };
    case "scrub":
      return { motion: action.frame === null ? null : { frame: action.frame, direction: 0, morph: motion?.morph ?? null } };
    case "highlight":
      return { highlight: action.shape };
    case "trace":
      return { hit: action.hit };
    case "grid":
      return action.kind && !isDrawable(state) ? {} : { grid: action.kind, motion: paused(motion) };
    case "sheet":
      return { sheet: { ...sheet, ...action.sheet } };
    case "notice":
      return { notice: action.text };
  }
}

/**
 * @param {Reading} reading
 * @param {string} name
 */
export function valueIn({ variables }, name) {
  return variables.find((variable) => variable.name === name)?.value ?? null;
}

/**
 * The choice without the sliders whose numbers a new text has changed.
 * @param {State} state
 * @param {Reading} edited
 * @returns {Choice}
 */
function afterEdit({ choice, reading, numbers }, edited) {
  const isKept = (/** @type {[string, number]} */ [name]) => [undefined, valueIn(edited, name)].includes(reading ? valueIn(reading, name) : numbers.get(name));
  return { ...choice, values: new Map([...choice.values].filter(isKept)) };
}

/**
 * A morph from one end of a slider to the other follows those ends into a new text. One from a recipe has its own.
 * @param {State} state
 * @param {Reading} edited
 * @returns {Motion | null}
 */
function withNewEnds({ motion, reading }, edited) {
  const morph = motion?.morph;
  if (!morph || !reading) return motion;
  const [old, now] = [reading, edited].map(({ variables }) => {
    const variable = variables.find(({ name }) => name === morph.name);
    return typeof variable?.value === "number" ? sliderRange({ ...variable, value: variable.value }) : null;
  });
  if (!now || old?.min !== morph.from || old.max !== morph.to) return motion;
  return { ...motion, morph: { ...morph, from: now.min, to: now.max } };
}

/**
 * The state without what its design does not have, and without what only repeats the design.
 * @param {State} state
 * @returns {State}
 */
function consistent(state) {
  const { design, reading, choice, sheet } = state;
  const isMoved = (/** @type {[string, number]} */ [name, value]) => !reading || ![null, value].includes(valueIn(reading, name));
  const generator = choice.generator === (design?.generator ?? "standard") ? null : choice.generator;
  const code = choice.chance.kind === "v" ? choice.chance.text.toUpperCase() : choice.chance.text;
  const chance = code === choice.chance.text ? choice.chance : { ...choice.chance, text: code };
  let { motion } = state;
  if (motion?.morph && reading && valueIn(reading, motion.morph.name) === null) motion = null;
  const frame = Math.min(Math.max(motion?.frame ?? 1, 1), framesOf(sheet));
  if (motion && frame !== motion.frame) motion = { ...motion, frame };
  return { ...state, motion, choice: { ...choice, chance, generator, values: new Map([...choice.values].filter(isMoved)) } };
}

/** @param {Motion | null} motion */
function paused(motion) {
  return motion?.direction ? { ...motion, direction: 0 } : motion;
}

/**
 * Playing goes on after the frame that is shown, unless that is the last or something else is to move.
 * @param {State} state
 * @param {Motion["morph"]} morph
 * @returns {Motion}
 */
function started({ motion, sheet }, morph) {
  const goesOn = motion && JSON.stringify(motion.morph) === JSON.stringify(morph);
  return { frame: goesOn ? (motion.frame % framesOf(sheet)) + 1 : 1, direction: 1, morph };
}

/**
 * An animation and a morph loop, and growth ends in the still picture. With `bounce`, each goes there and back.
 * @param {State} state
 * @param {Motion} motion
 * @returns {Motion | null}
 */
function advanced({ sheet, reading }, motion) {
  const frame = motion.frame + motion.direction;
  if (frame >= 1 && frame <= framesOf(sheet)) return { ...motion, frame };
  if (sheet.bounce) return { ...motion, frame: motion.frame - motion.direction, direction: -motion.direction };
  return motion.morph || reading?.isAnimated ? { ...motion, frame: 1, direction: 1 } : null;
}
