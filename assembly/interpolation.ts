import { loadOne, loadTwo } from "./lanes";

/** Σ_i x[i] · Σ_j y[j] · plane[i + j · rowStride], for an odd width. Columns go in pairs, and the last goes alone. */
function interpolatePlane<T>(width: i32, plane: usize, rowBytes: usize, x: usize, y: usize): v128 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let last = first;
  const lastColumn = (<usize>(width - 1)) << 3;
  for (let row = 0; row < width; row++, plane += rowBytes, y += 8) {
    const weight = v128.load64_splat(y);
    first = f64x2.add(first, f64x2.mul(weight, inline.always(loadTwo<T>(plane))));
    if (width > 3) second = f64x2.add(second, f64x2.mul(weight, inline.always(loadTwo<T>(plane + 2 * sizeof<T>()))));
    if (width > 5) third = f64x2.add(third, f64x2.mul(weight, inline.always(loadTwo<T>(plane + 4 * sizeof<T>()))));
    if (width > 7) fourth = f64x2.add(fourth, f64x2.mul(weight, inline.always(loadTwo<T>(plane + 6 * sizeof<T>()))));
    last = f64x2.add(last, f64x2.mul(weight, inline.always(loadOne<T>(plane + <usize>(width - 1) * sizeof<T>()))));
  }
  let sum = f64x2.add(f64x2.mul(first, v128.load(x)), f64x2.mul(last, v128.load64_zero(x + lastColumn)));
  if (width > 3) sum = f64x2.add(sum, f64x2.mul(second, v128.load(x, 16)));
  if (width > 5) sum = f64x2.add(sum, f64x2.mul(third, v128.load(x, 32)));
  if (width > 7) sum = f64x2.add(sum, f64x2.mul(fourth, v128.load(x, 48)));
  return sum;
}

function interpolateAll<T>(
  width: i32,
  points: usize,
  count: i32,
  weights: usize,
  dimension: i32,
  rowBytes: usize,
  planeBytes: usize,
  source: usize,
  target: usize,
): void {
  const axisBytes = (<usize>width) << 3;
  for (let point = points; point < points + ((<usize>count) << 3); point += 8) {
    let plane = source + load<usize>(point, 4) * sizeof<T>();
    let sum = f64x2.splat(0);
    if (dimension == 2) {
      sum = inline.always(interpolatePlane<T>(width, plane, rowBytes, weights, weights + axisBytes));
    } else {
      for (let z = weights + 2 * axisBytes; z < weights + 3 * axisBytes; z += 8, plane += planeBytes) {
        const value = inline.always(interpolatePlane<T>(width, plane, rowBytes, weights, weights + axisBytes));
        sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(z), value));
      }
    }
    store<T>(target + load<usize>(point) * sizeof<T>(), <T>(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)));
    weights += axisBytes * <usize>dimension;
  }
}

/**
 * target[receiver] = Σ_ijk x[i] · y[j] · z[k] · source[corner + i + j · rowStride + k · planeStride]
 *
 * Layout: `points` is [point][receiver, corner]; `weights` is [point][axis][width]. The width is 3, 5, 7 or 9, and
 * each call below is inlined with it as a constant. `T` is the type of the two fields.
 */
function interpolateIn<T>(
  points: usize,
  count: i32,
  weights: usize,
  width: i32,
  dimension: i32,
  rowStride: i32,
  planeStride: i32,
  source: usize,
  target: usize,
): void {
  const row = <usize>rowStride * sizeof<T>();
  const plane = <usize>planeStride * sizeof<T>();
  if (width == 3) inline.always(interpolateAll<T>(3, points, count, weights, dimension, row, plane, source, target));
  else if (width == 5)
    inline.always(interpolateAll<T>(5, points, count, weights, dimension, row, plane, source, target));
  else if (width == 7)
    inline.always(interpolateAll<T>(7, points, count, weights, dimension, row, plane, source, target));
  else inline.always(interpolateAll<T>(9, points, count, weights, dimension, row, plane, source, target));
}

export function interpolate(
  points: usize,
  count: i32,
  weights: usize,
  width: i32,
  dimension: i32,
  rowStride: i32,
  planeStride: i32,
  source: usize,
  target: usize,
): void {
  interpolateIn<f64>(points, count, weights, width, dimension, rowStride, planeStride, source, target);
}

export function interpolateSingle(
  points: usize,
  count: i32,
  weights: usize,
  width: i32,
  dimension: i32,
  rowStride: i32,
  planeStride: i32,
  source: usize,
  target: usize,
): void {
  interpolateIn<f32>(points, count, weights, width, dimension, rowStride, planeStride, source, target);
}
