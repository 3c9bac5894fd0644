/** Choosing among a design's variations. */

import * as checked from "./arguments.js";
import { callShared, withDesign } from "./calls.js";
import type { Choice, PickOptions, Progress } from "./types.js";

/**
 * Tries many variations small, counting up from the code or the seed, and chooses those that differ most or are most like one. It
 * chooses as `cfdg batch --pick` does.
 */
export async function pick(text: string, options: PickOptions = {}): Promise<Choice> {
  const [series, rest] = checked.series(options);
  return withDesign(text, rest, async (design, { request, onProgress }) => {
    // The library counts pictures here, in the form in which it counts what is painted.
    const report = onProgress && ((progress: Progress) => onProgress({ ...progress, stage: "comparing" } as never));
    return JSON.parse(await callShared("pictures", (glue) => glue.pick(design, request(glue), series), report)) as Choice;
  });
}
