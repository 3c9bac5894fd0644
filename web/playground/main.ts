/** Starts the playground. */

import { init } from "cfdg";

import { messageOf } from "../viewer/dom.js";
import { Playground } from "./playground.js";

try {
  await new Playground(await init()).followAddress();
} catch (cause) {
  document.querySelector("main")?.replaceChildren(`The playground cannot start in this browser: ${messageOf(cause)}`);
}
