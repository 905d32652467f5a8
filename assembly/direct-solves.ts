// Solves with factors that were worked out beforehand.
import { gather } from "./sparse-rows";

/**
 * target += x on some lines of points, where L U x = residual:
 *
 *     y[n] = residual[n] − Σ_k lower[n][k] · y[n − 1 − k]        x[n] = (y[n] − Σ_k upper[n][k] · x[n + 1 + k]) / diagonal[n]
 *
 * Lines go in pairs, one to a lane. Layout: `pairs` is [pair][points, band]; `indices` is [pair][point][lane]; `factors`
 * is [pair][point][lower, upper, 1 / diagonal][lane]; `scratch` is [band zeros, point, band zeros][lane].
 */
export function solveLines(
  pairs: usize,
  pairCount: i32,
  indices: usize,
  factors: usize,
  scratch: usize,
  residual: usize,
  target: usize,
): void {
  for (let pair = pairs; pair < pairs + ((<usize>pairCount) << 3); pair += 8) {
    const bandBytes = load<usize>(pair, 4) << 4;
    const rowBytes = (bandBytes << 1) + 16;
    const first = scratch + bandBytes;
    const end = first + (load<usize>(pair) << 4);
    for (let k: usize = 0; k != bandBytes; k += 16) {
      v128.store(scratch + k, f64x2.splat(0));
      v128.store(end + k, f64x2.splat(0));
    }
    for (let at = first; at != end; at += 16, indices += 8, factors += rowBytes) {
      let value = inline.always(gather<f64>(residual, indices));
      for (let k = bandBytes; k != 0; k -= 16) {
        value = f64x2.sub(value, f64x2.mul(v128.load(factors + k - 16), v128.load(at - k)));
      }
      v128.store(at, value);
    }
    for (let at = end, index = indices, upper = factors + bandBytes; at != first;) {
      at -= 16;
      index -= 8;
      upper -= rowBytes;
      let value = v128.load(at);
      for (let k = bandBytes; k != 0; k -= 16) {
        value = f64x2.sub(value, f64x2.mul(v128.load(upper + k - 16), v128.load(at + k)));
      }
      value = f64x2.mul(value, v128.load(upper + bandBytes));
      v128.store(at, value);
      inline.always(addTo(target, index, f64x2.extract_lane(value, 0)));
      inline.always(addTo(target, index + 4, f64x2.extract_lane(value, 1)));
    }
  }
}

function addTo(field: usize, index: usize, value: f64): void {
  const address = field + (load<usize>(index) << 3);
  store<f64>(address, load<f64>(address) + value);
}

/**
 * For each block in turn, y = matrix · vector[columns]; the first `set` of its rows take their y, and the others add it.
 *
 * Layout: `blocks` is [block][rows, columns, set]; `indices` is [block][columns, then rows]; `numbers` is
 * [block][panel of 4 rows][column][row of the panel]; `scratch` is [columns, then rows].
 */
export function blockProducts(
  blocks: usize,
  blockCount: i32,
  indices: usize,
  numbers: usize,
  scratch: usize,
  vector: usize,
): void {
  for (let block = blocks; block < blocks + <usize>blockCount * 12; block += 12) {
    const results = scratch + (load<usize>(block, 4) << 3);
    const resultsEnd = results + (load<usize>(block) << 3);
    for (let at = scratch; at != results; at += 8, indices += 4) {
      store<f64>(at, load<f64>(vector + (load<usize>(indices) << 3)));
    }
    for (let panel = results; panel < resultsEnd; panel += 32) {
      // Even and odd columns have sums of their own, so that four additions are under way at once.
      let low = f64x2.splat(0);
      let high = low;
      let oddLow = low;
      let oddHigh = low;
      let at = scratch;
      for (; at + 8 < results; at += 16, numbers += 64) {
        const even = v128.load64_splat(at);
        const odd = v128.load64_splat(at, 8);
        low = f64x2.add(low, f64x2.mul(even, v128.load(numbers)));
        high = f64x2.add(high, f64x2.mul(even, v128.load(numbers, 16)));
        oddLow = f64x2.add(oddLow, f64x2.mul(odd, v128.load(numbers, 32)));
        oddHigh = f64x2.add(oddHigh, f64x2.mul(odd, v128.load(numbers, 48)));
      }
      if (at != results) {
        low = f64x2.add(low, f64x2.mul(v128.load64_splat(at), v128.load(numbers)));
        high = f64x2.add(high, f64x2.mul(v128.load64_splat(at), v128.load(numbers, 16)));
        numbers += 32;
      }
      v128.store(panel, f64x2.add(low, oddLow));
      v128.store(panel, f64x2.add(high, oddHigh), 16);
    }
    const setEnd = results + (load<usize>(block, 8) << 3);
    for (let at = results; at != setEnd; at += 8, indices += 4) {
      store<f64>(vector + (load<usize>(indices) << 3), load<f64>(at));
    }
    for (let at = setEnd; at != resultsEnd; at += 8, indices += 4) inline.always(addTo(vector, indices, load<f64>(at)));
  }
}
