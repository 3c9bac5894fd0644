/** Starts the playground. */

import { init } from "cfdg";

import { messageOf } from "../viewer/dom.js";
import { addControls } from "./controls.js";
import { Playground } from "./playground.js";

try {
  const playground = new Playground(await init());
  addControls(playground);
  await playground.followAddress();
} catch (cause) {
  document.querySelector("main")?.replaceChildren(`The playground cannot start in this browser: ${messageOf(cause)}`);
}
