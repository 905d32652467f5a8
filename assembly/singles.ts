// Kernels on fields of singles, four points to a vector. Runs are as for doubles.
import { firstLanes, storePart, sumLanes } from "./lanes";

/** Stores the first `count` (1 to 3, or more for all) of four values, and returns those. */
function storeBlock(address: usize, values: v128, count: i32): v128 {
  if (count >= 4) {
    v128.store(address, values);
    return values;
  }
  storePart<f32>(address, values, count);
  return firstLanes<f32>(values, count);
}

/**
 * target[i] = keep · other[i] + total[i] · source[i] + Σ_k weight[i][k] · (source[i + offset[k]] − source[i])
 *
 * `total` is the sum of the weights, so rounding them does not make a constant field drift. Layout of `weights`: singles,
 * as [block][k, and last the total][point in block].
 */
export function storedStencilSingle(
  runs: usize,
  runCount: i32,
  offsets: usize,
  offsetCount: i32,
  weights: usize,
  source: usize,
  other: usize,
  keep: f64,
  target: usize,
): f64 {
  const kept = f32x4.splat(<f32>keep);
  const offsetsEnd = offsets + ((<usize>offsetCount) << 2);
  let total = f32x4.splat(0);
  for (let run = runs; run < runs + ((<usize>runCount) << 4); run += 16) {
    let point = load<usize>(run) << 2;
    let block = weights + (load<usize>(run, 8) << 2);
    const advance = load<usize>(run, 12) << 2;
    for (let left = load<i32>(run, 4); left > 0; left -= 4, point += 16, block += advance) {
      const centre = v128.load(source + point);
      let sum = f32x4.splat(0);
      let weight = block;
      for (let offset = offsets; offset != offsetsEnd; offset += 4, weight += 16) {
        const value = v128.load(source + point + (load<usize>(offset) << 2));
        sum = f32x4.add(sum, f32x4.mul(v128.load(weight), f32x4.sub(value, centre)));
      }
      const rest = f32x4.add(f32x4.mul(kept, v128.load(other + point)), f32x4.mul(v128.load(weight), centre));
      total = f32x4.add(total, inline.always(storeBlock(target + point, f32x4.add(rest, sum), left)));
    }
  }
  return sumLanes<f32>(total);
}

/**
 * target[i] += Σ_axis scale[i][axis] · Σ_{|k| ≤ reach} tap[|k|] · source[i + k · stride[axis]]
 *
 * Layout of `scales`: singles, as [block][axis][point in block].
 */
export function scaledDifferencesSingle(
  runs: usize,
  runCount: i32,
  strides: usize,
  dimension: i32,
  taps: usize,
  reach: i32,
  scales: usize,
  source: usize,
  target: usize,
): f64 {
  const centreTap = f32x4.splat(<f32>load<f64>(taps));
  const tapsEnd = taps + ((<usize>reach) << 3);
  let total = f32x4.splat(0);
  for (let run = runs; run < runs + ((<usize>runCount) << 4); run += 16) {
    let point = load<usize>(run) << 2;
    let block = scales + (load<usize>(run, 8) << 2);
    const advance = load<usize>(run, 12) << 2;
    for (let left = load<i32>(run, 4); left > 0; left -= 4, point += 16, block += advance) {
      const centre = source + point;
      let sum = f32x4.splat(0);
      for (let axis: usize = 0; axis < <usize>dimension; axis++) {
        const stride = load<usize>(strides + (axis << 2)) << 2;
        let difference = f32x4.mul(centreTap, v128.load(centre));
        for (let tap = taps, distance = stride; tap != tapsEnd; tap += 8, distance += stride) {
          const pair = f32x4.add(v128.load(centre - distance), v128.load(centre + distance));
          difference = f32x4.add(difference, f32x4.mul(f32x4.splat(<f32>load<f64>(tap, 8)), pair));
        }
        sum = f32x4.add(sum, f32x4.mul(v128.load(block + (axis << 4)), difference));
      }
      total = f32x4.add(
        total,
        inline.always(storeBlock(target + point, f32x4.add(v128.load(target + point), sum), left)),
      );
    }
  }
  return sumLanes<f32>(total);
}

/** target[i] = firstScale · first[i] + secondScale · second[i], for i < count. */
export function combineSingle(
  count: i32,
  firstScale: f64,
  first: usize,
  secondScale: f64,
  second: usize,
  target: usize,
): void {
  const firstScales = f32x4.splat(<f32>firstScale);
  const secondScales = f32x4.splat(<f32>secondScale);
  for (let at: usize = 0; count > 0; count -= 4, at += 16) {
    const sum = f32x4.add(
      f32x4.mul(firstScales, v128.load(first + at)),
      f32x4.mul(secondScales, v128.load(second + at)),
    );
    inline.always(storeBlock(target + at, sum, count));
  }
}

/** The same over runs. Layout: `runs` is [run][first point, length]. */
export function combineRunsSingle(
  runs: usize,
  runCount: i32,
  firstScale: f64,
  first: usize,
  secondScale: f64,
  second: usize,
  target: usize,
): void {
  for (let run = runs; run < runs + ((<usize>runCount) << 3); run += 8) {
    const start = load<usize>(run) << 2;
    combineSingle(load<i32>(run, 4), firstScale, first + start, secondScale, second + start, target + start);
  }
}

/** target[i] += scale · value, over runs. `values` holds the runs' values end to end, as doubles. */
export function addRunsSingle(runs: usize, runCount: i32, values: usize, scale: f64, target: usize): void {
  for (let run = runs; run < runs + ((<usize>runCount) << 3); run += 8) {
    let at = target + (load<usize>(run) << 2);
    for (const end = at + (load<usize>(run, 4) << 2); at != end; at += 4, values += 8)
      store<f32>(at, <f32>(<f64>load<f32>(at) + scale * load<f64>(values)));
  }
}
