// A link holds a case and its files after the #, which a browser sends to no server.
import { isMapping } from "../../src/case/schema/values.js";
import type { Files } from "../messages.js";

export interface Shared {
  readonly text: string;
  readonly files: Files;
}

const prefix = "#case=";

/** However well a link is compressed, no more than this is unpacked. */
const mostBytes = 2 ** 22;

export async function linkTo(shared: Shared): Promise<string> {
  const plain = new Blob([JSON.stringify(shared)]);
  if (plain.size > mostBytes)
    throw new Error("This case and its files are too large for a link. Download them instead.");
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const code = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `${location.href.split("#")[0]}${prefix}${code.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined if the address holds no case. */
export async function sharedIn(hash: string): Promise<Shared | undefined> {
  if (!hash.startsWith(prefix)) return undefined;
  try {
    const code = atob(hash.slice(prefix.length).replaceAll("-", "+").replaceAll("_", "/"));
    let length = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform: (piece, stream) => ((length += piece.length) > mostBytes ? stream.error() : stream.enqueue(piece)),
    });
    const packed = new Blob([Uint8Array.from(code, (character) => character.charCodeAt(0))]).stream();
    const { text, files } = await new Response(
      packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
    ).json();
    if (isMapping(files) && [text, ...Object.values(files)].every((own) => typeof own === "string"))
      return { text, files: files as Files };
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw new Error("This link is damaged, or was cut short. Ask for it again.");
}
