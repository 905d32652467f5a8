/**
 * target[row] = keep · target[row] + Σ_k weight[row][k] · source[column[row][k]], every sum before any store.
 *
 * Rows go in pairs, one to a lane. Layout: `pairs` is [pair][first row, second row, entries]; `columns` and `weights`
 * are [pair][entry][lane]; `scratch` has room for two numbers a pair. `keep` is 0 or 1. `T` is the type of the two fields.
 */
function sparseRowsIn<T>(
  pairs: usize,
  pairCount: i32,
  columns: usize,
  weights: usize,
  scratch: usize,
  source: usize,
  keep: i32,
  target: usize,
): void {
  const pairsEnd = pairs + <usize>pairCount * 12;
  for (let pair = pairs, result = scratch; pair != pairsEnd; pair += 12, result += 16) {
    let sum = keep ? gather<T>(target, pair) : f64x2.splat(0);
    for (const end = columns + (load<usize>(pair, 8) << 3); columns != end; columns += 8, weights += 16) {
      sum = f64x2.add(sum, f64x2.mul(v128.load(weights), inline.always(gather<T>(source, columns))));
    }
    v128.store(result, sum);
  }
  for (let pair = pairs, result = scratch; pair != pairsEnd; pair += 12, result += 16) {
    store<T>(target + load<usize>(pair) * sizeof<T>(), <T>load<f64>(result));
    store<T>(target + load<usize>(pair, 4) * sizeof<T>(), <T>load<f64>(result, 8));
  }
}

/** The two values of `field` whose indices lie at `indices`, as doubles. */
export function gather<T>(field: usize, indices: usize): v128 {
  if (sizeof<T>() == 4) {
    const single = v128.load32_zero(field + (load<usize>(indices) << 2));
    return f64x2.promote_low_f32x4(v128.load32_lane(field + (load<usize>(indices, 4) << 2), single, 1));
  }
  const first = v128.load64_zero(field + (load<usize>(indices) << 3));
  return v128.load64_lane(field + (load<usize>(indices, 4) << 3), first, 1);
}

export function sparseRows(
  pairs: usize,
  pairCount: i32,
  columns: usize,
  weights: usize,
  scratch: usize,
  source: usize,
  keep: i32,
  target: usize,
): void {
  sparseRowsIn<f64>(pairs, pairCount, columns, weights, scratch, source, keep, target);
}

export function sparseRowsSingle(
  pairs: usize,
  pairCount: i32,
  columns: usize,
  weights: usize,
  scratch: usize,
  source: usize,
  keep: i32,
  target: usize,
): void {
  sparseRowsIn<f32>(pairs, pairCount, columns, weights, scratch, source, keep, target);
}
