import { wasmBase64 } from "../../build/generated/wasm.js";

/** The first byte of a zlib stream. */
const zlibMark = 0x78;

/** The embedded module. A browser's build has it compressed, since gzip does poorly on the base 64 of a binary. */
export async function kernelBytes(): Promise<Uint8Array<ArrayBuffer>> {
  const text = atob(wasmBase64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  if (bytes[0] !== zlibMark) return bytes;
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
