// Marks on a grid's points come in long stretches of one value, so work on them goes a stretch at a time.

/** Visits each stretch of equal bytes from `start` up to `end`. A visit may change the bytes of its own stretch. */
export function forEachStretch(
  bytes: Uint8Array,
  start: number,
  end: number,
  visit: (value: number, from: number, to: number) => void,
): void {
  const words = wordsOf(bytes);
  for (let from = start, to; from < end; from = to) {
    to = stretchEnd(bytes, words, from, end);
    visit(bytes[from], from, to);
  }
}

const views = new WeakMap<Uint8Array, DataView>();

function wordsOf(bytes: Uint8Array): DataView {
  let words = views.get(bytes);
  if (!words) views.set(bytes, (words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)));
  return words;
}

function stretchEnd(bytes: Uint8Array, words: DataView, from: number, end: number): number {
  const value = bytes[from];
  const word = Math.imul(value, 0x01010101);
  let at = from + 1;
  while (at + 8 <= end && words.getInt32(at, true) === word && words.getInt32(at + 4, true) === word) at += 8;
  while (at < end && bytes[at] === value) at++;
  return at;
}

/** 1 at each index that lies from `least` to `most` steps on, along every axis, from one whose mark passes a test. */
export function dilate(
  marks: Uint8Array,
  passes: (mark: number) => boolean,
  strides: readonly number[],
  least: number,
  most: number,
): Uint8Array {
  return strides.reduce((narrow, stride, axis) => {
    const wide = new Uint8Array(marks.length);
    const fill = (from: number, to: number): unknown => wide.fill(1, Math.max(0, from), Math.max(0, to));
    forEachStretch(narrow, 0, narrow.length, (mark, from, to) => {
      if (axis === 0 ? !passes(mark) : mark === 0) return;
      if (to - from >= stride) fill(from + least * stride, to + most * stride);
      else for (let steps = least; steps <= most; steps++) fill(from + steps * stride, to + steps * stride);
    });
    return wide;
  }, marks);
}
