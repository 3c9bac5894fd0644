/** Waiting for a page. */

/** Waits until a function gives something true, and gives that. `what` names it if that never happens. */
export async function until(probe, what = probe) {
  const deadline = Date.now() + 1000 * (process.env.PATIENCE ?? 90);
  for (; Date.now() < deadline; await new Promise((resume) => setTimeout(resume, 25))) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`it never happened: ${what}`);
}
