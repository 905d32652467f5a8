import { gather } from "./sparse-rows";

/**
 * line[c] = Σ_r rowWeight[r] · source[rowStart[r] + c]
 * target[first + n] = keep · target[first + n] + Σ_{k < width} weight[k][place + n] · line[column[k][place + n]]
 *
 * Layout: `runs` is [run][first, length, place, least c, number of c, rows]; `rowStarts` and `rowWeights` are
 * [run][row]; `columns` and `weights` are [k][place]. `line` has room for one more than the greatest c.
 */
export function transfer(
  runs: usize,
  runCount: i32,
  rowStarts: usize,
  rowWeights: usize,
  columns: usize,
  weights: usize,
  width: i32,
  places: i32,
  line: usize,
  source: usize,
  keep: f64,
  target: usize,
): void {
  const kept = f64x2.splat(keep);
  const placeBytes = (<usize>places) << 2;
  for (let run = runs; run < runs + <usize>runCount * 24; run += 24) {
    const least = load<usize>(run, 12) << 3;
    const end = least + (load<usize>(run, 16) << 3);
    const rowCount = load<i32>(run, 20);
    // Rows go in twos, and an odd one out is paired with itself at no weight.
    for (let row = 0; row < rowCount; row += 2) {
      const next = <usize>(row + 1 < rowCount ? 1 : 0);
      const first = source + (load<usize>(rowStarts) << 3);
      const second = source + (load<usize>(rowStarts + (next << 2)) << 3);
      const firstWeight = v128.load64_splat(rowWeights);
      const secondWeight = next ? v128.load64_splat(rowWeights, 8) : f64x2.splat(0);
      for (let at = least; at < end; at += 16) {
        const sum = f64x2.add(
          f64x2.mul(firstWeight, v128.load(first + at)),
          f64x2.mul(secondWeight, v128.load(second + at)),
        );
        v128.store(line + at, row ? f64x2.add(sum, v128.load(line + at)) : sum);
      }
      rowStarts += (1 + next) << 2;
      rowWeights += (1 + next) << 3;
    }
    let to = target + (load<usize>(run) << 3);
    let place = load<usize>(run, 8) << 2;
    let left = load<i32>(run, 4);
    for (; left >= 4; left -= 4, to += 32, place += 16) {
      let low = f64x2.mul(kept, v128.load(to));
      let high = f64x2.mul(kept, v128.load(to, 16));
      for (let k = 0, entry = place; k < width; k++, entry += placeBytes) {
        const at = weights + (entry << 1);
        low = f64x2.add(low, f64x2.mul(v128.load(at), inline.always(gather<f64>(line, columns + entry))));
        high = f64x2.add(high, f64x2.mul(v128.load(at, 16), inline.always(gather<f64>(line, columns + entry + 8))));
      }
      v128.store(to, low);
      v128.store(to, high, 16);
    }
    for (; left > 0; left -= 2, to += 16, place += 8) {
      let value = f64x2.mul(kept, v128.load(to));
      for (let k = 0, entry = place; k < width; k++, entry += placeBytes) {
        const values = inline.always(gather<f64>(line, columns + entry));
        value = f64x2.add(value, f64x2.mul(v128.load(weights + (entry << 1)), values));
      }
      if (left > 1) v128.store(to, value);
      else v128.store64_lane(to, value, 0);
    }
  }
}
