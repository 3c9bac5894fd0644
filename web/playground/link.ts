/** A design inside a link: its name and text as JSON, deflated, in the URL form of Base64. */

import type { Source } from "./messages.js";

/** The most bytes that a link may unpack to. */
const MOST_BYTES = 2 ** 20;

export async function pack({ name, text }: Source): Promise<string> {
  const json = new Blob([JSON.stringify({ name, text })]);
  if (json.size > MOST_BYTES) throw new Error("This design is too long for a link. Download it instead.");
  const packed = new Uint8Array(await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function unpack(packed: string): Promise<Source> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > MOST_BYTES) throw new RangeError();
      controller.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    const { name, text } = (await new Response(unpacked).json()) as Record<string, unknown>;
    if (typeof name !== "string" || typeof text !== "string") throw new TypeError();
    return { name: fileName(name), text };
  } catch (cause) {
    throw new Error(length > MOST_BYTES ? "The design in this link is too long." : "This link is damaged or cut short.", { cause });
  }
}

/** Any text as the name of a design's file. */
export function fileName(text: string): string {
  const stem = text.replace(/\.cfdg$/i, "").replace(/[\p{C}\\/]/gu, "").trim().slice(0, 60);
  return `${stem || "design"}.cfdg`;
}
