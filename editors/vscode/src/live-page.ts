/** Running `cfdg watch --serve`, which needs nothing of VS Code. */

import { spawn } from "node:child_process";

/** A live page, and the process that serves it. */
export interface LivePage {
  /** Settles when the page can be opened, or when the process has failed. */
  address: Promise<string>;
  stop(): void;
}

/** How `cfdg` is run. The server and the live page share it, so that they find the same program and imports. */
export interface Launch {
  program: string;
  flags: string[];
  /** The folder that relative paths in the other two start from. */
  folder: string | undefined;
}

/** Starts serving a design. `onEnd` is called when the process has ended. */
export function serve({ program, flags, folder }: Launch, design: string, onEnd: () => void): LivePage {
  const child = spawn(program, ["watch", "--serve", "--port", "0", ...flags, "--", design], { cwd: folder });
  const address = new Promise<string>((resolve, reject) => {
    let said = "";
    const listen = (chunk: Buffer): void => {
      said = (said + chunk.toString()).slice(-4000);
      const found = /(http:\/\/127\.0\.0\.1:\d+\/?)\s/.exec(said)?.[1];
      if (found) resolve(found);
    };
    child.stdout.on("data", listen);
    child.stderr.on("data", listen);
    child.on("error", reject);
    child.on("close", () => {
      reject(new Error(said.trim() || `${program} ended without serving a page`));
      onEnd();
    });
  });
  return { address, stop: () => child.kill() };
}
