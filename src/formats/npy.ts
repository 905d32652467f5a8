/** NumPy's .npy format, version 1.0, for doubles in C order. The file is these pieces, end to end. */
export function encodeNpy(values: Float64Array, shape: readonly number[], type = "<f8"): Uint8Array[] {
  const description = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(" ")}), }`;
  const prefixLength = 10;
  // The data must start at a multiple of 64 bytes.
  const header = `${description.padEnd(64 * Math.ceil((prefixLength + description.length + 1) / 64) - prefixLength - 1)}\n`;
  const encoder = new TextEncoder();
  const prefix = Uint8Array.of(0x93, ...encoder.encode("NUMPY"), 1, 0, header.length & 255, header.length >> 8);
  return [prefix, encoder.encode(header), new Uint8Array(values.buffer, values.byteOffset, values.byteLength)];
}

/** The same for complex doubles. */
export function encodeComplexNpy(re: Float64Array, im: Float64Array, shape: readonly number[]): Uint8Array[] {
  return encodeNpy(
    Float64Array.from({ length: 2 * re.length }, (_, at) => (at % 2 ? im : re)[at >> 1]),
    shape,
    "<c16",
  );
}
