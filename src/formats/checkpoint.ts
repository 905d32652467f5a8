// The bytes of a checkpoint. Every number is little-endian.
//
//   8 bytes   "OVERSETC"
//   uint32    the format's version
//   uint32    the length of the header, a multiple of 8
//   header    JSON in UTF-8, padded with spaces. Its `arrays` lists the name and the length of each array
//   float64   the arrays, end to end
//   uint32    the CRC-32 of all that comes before it
import crc32 from "crc-32";
import { OversetError } from "../runtime/errors.js";

const magic = "OVERSETC";
const version = 1;
const preambleBytes = 16;
const checksumBytes = 4;

export interface CheckpointContents {
  readonly header: Readonly<Record<string, unknown>>;
  readonly arrays: ReadonlyMap<string, Float64Array>;
}

export function checksumOf(bytes: Uint8Array): number {
  return crc32.buf(bytes) >>> 0;
}

/** Each array is given in pieces. */
export function encodeCheckpoint(header: object, arrays: ReadonlyMap<string, readonly Float64Array[]>): Uint8Array {
  const lengths = [...arrays].map(
    ([name, pieces]) => [name, pieces.reduce((sum, { length }) => sum + length, 0)] as const,
  );
  const text = new TextEncoder().encode(JSON.stringify({ ...header, arrays: lengths }));
  const headerBytes = 8 * Math.ceil(text.length / 8);
  let end = preambleBytes + headerBytes;
  const bytes = new Uint8Array(end + 8 * lengths.reduce((sum, [, length]) => sum + length, 0) + checksumBytes);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(magic));
  view.setUint32(8, version, true);
  view.setUint32(12, headerBytes, true);
  bytes.fill(32, preambleBytes, end).set(text, preambleBytes);
  for (const piece of [...arrays.values()].flat()) {
    new Float64Array(bytes.buffer, end, piece.length).set(piece);
    end += piece.byteLength;
  }
  view.setUint32(end, checksumOf(bytes.subarray(0, end)), true);
  return bytes;
}

export function damagedCheckpoint(why: string): OversetError {
  return new OversetError(
    "checkpoint-damaged",
    `This checkpoint is damaged: ${why}. Use another, or start the run afresh.`,
  );
}

/** The arrays may be views of the bytes. */
export function decodeCheckpoint(given: Uint8Array): CheckpointContents {
  const bytes = given.byteOffset % 8 === 0 ? given : new Uint8Array(given);
  const start = String.fromCharCode(...bytes.subarray(0, magic.length));
  if (!magic.startsWith(start))
    throw new OversetError("checkpoint-damaged", "This is not a checkpoint. Give bytes that a run has saved.");
  const end = bytes.length - checksumBytes;
  if (end < preambleBytes) throw damagedCheckpoint("it is cut short");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.getUint32(end, true) !== checksumOf(bytes.subarray(0, end)))
    throw damagedCheckpoint("its checksum is wrong, so it was cut short or changed");
  const own = view.getUint32(8, true);
  if (own > version)
    throw new OversetError(
      "checkpoint-mismatch",
      `This checkpoint has format ${own}, and this release reads up to format ${version}. Use a newer release.`,
    );

  let position = preambleBytes + view.getUint32(12, true);
  const header = readHeader(bytes.subarray(preambleBytes, position));
  const arrays = new Map<string, Float64Array>();
  for (const [name, length] of header.arrays) {
    if (position % 8 !== 0 || position + 8 * length > end) throw damagedCheckpoint("its arrays do not fit it");
    arrays.set(name, new Float64Array(bytes.buffer, bytes.byteOffset + position, length));
    position += 8 * length;
  }
  if (position !== end) throw damagedCheckpoint("its arrays do not fill it");
  return { header, arrays };
}

function readHeader(bytes: Uint8Array): Record<string, unknown> & { arrays: [string, number][] } {
  const isEntry = (entry: unknown): boolean =>
    Array.isArray(entry) && typeof entry[0] === "string" && Number.isInteger(entry[1]) && entry[1] >= 0;
  try {
    const header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes)));
    if (header.arrays.every(isEntry)) return header;
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw damagedCheckpoint("its header cannot be read");
}
