/**
 * Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends. Bytes that are
 * not UTF-8 are read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  let text: string;
  try {
    text = new TextDecoder(littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}

/** Puts back the plain spaces and minus signs that word processors and web pages replace. */
export function withPlainSigns(text: string): string {
  return text.replace(/[\u00A0\u2007\u2009\u202F]/g, " ").replace(/[\u2212\u2013]/g, "-");
}
