/** A design inside a link: its name, text and imports as JSON, deflated, in the URL form of Base64. */

import { type Design, fromBase64, fromText, toBase64 } from "./design.js";
import { baseOf, toName } from "./names.js";

/** The latest version of links. Version 2 added imports, and a link without any is still written as version 1. */
export const LINK_VERSION = 2;
/** The most bytes that a link may unpack to. */
const MOST_BYTES = 2 ** 20;

/** The fields `link` and `design` of a link. */
export async function pack({ name, text }: Design, imported: readonly Design[]): Promise<[string, string][]> {
  const imports = imported.map(({ name, text }) => ({ name, text }));
  const json = new Blob([JSON.stringify(imports.length > 0 ? { name, text, imports } : { name: baseOf(name), text })]);
  if (json.size > MOST_BYTES) throw new Error("This design is too long for a link. Download it instead.");
  const packed = new Uint8Array(await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  const design = toBase64(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return [["link", imports.length > 0 ? "2" : "1"], ["design", design]];
}

function toDesign(json: unknown): Design {
  const { name, text } = json as Record<string, unknown>;
  if (typeof name !== "string" || typeof text !== "string") throw new TypeError();
  return fromText(toName(name), text);
}

/** The design in the field `design`, and those that it imports. */
export async function unpack(packed: string): Promise<Design & { carried: Design[] }> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > MOST_BYTES) throw new RangeError();
      controller.enqueue(chunk);
    },
  });
  try {
    const bytes = fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit).getReader();
    const chunks: BlobPart[] = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value.slice());
    const json = JSON.parse(await new Blob(chunks).text()) as { imports?: unknown[] };
    return { ...toDesign(json), carried: (json.imports ?? []).map(toDesign) };
  } catch (cause) {
    throw new Error(length > MOST_BYTES ? "The design in this link is too long." : "This link is damaged or cut short.", { cause });
  }
}
