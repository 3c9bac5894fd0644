/** A design as the playground holds it. */

export interface Design {
  name: string;
  /** Its lines end in LF. */
  text: string;
  /** The file that it came from, in Base64, if that was not this text in UTF-8. A download keeps its encoding and line ends. */
  original?: string | undefined;
}

/** One of the visitor's own designs. */
export interface OwnDesign extends Design {
  id: string;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
}

/** A design from a link or from the storage. The first release left a file's line ends in the text. */
export function fromText(name: string, text: string): Design {
  if (!text.includes("\r")) return { name, text };
  return { name, text: text.replace(/\r\n?/g, "\n"), original: toBase64(new TextEncoder().encode(text)) };
}
