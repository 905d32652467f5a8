/** Values in (−1, 1) from the Lehmer generator, the same on every run. */
export function seededNoise(): () => number {
  let state = 1;
  return () => (2 * (state = (48271 * state) % 2147483647)) / 2147483647 - 1;
}
