/** target[i] = firstScale · first[i] + secondScale · second[i], for i < count. */
export function combine(
  count: i32,
  firstScale: f64,
  first: usize,
  secondScale: f64,
  second: usize,
  target: usize,
): void {
  const firstScales = f64x2.splat(firstScale);
  const secondScales = f64x2.splat(secondScale);
  const end = ((<usize>count) >> 1) << 4;
  for (let at: usize = 0; at != end; at += 16) {
    const sum = f64x2.add(
      f64x2.mul(firstScales, v128.load(first + at)),
      f64x2.mul(secondScales, v128.load(second + at)),
    );
    v128.store(target + at, sum);
  }
  if (count & 1) store<f64>(target + end, firstScale * load<f64>(first + end) + secondScale * load<f64>(second + end));
}

/** `combine` over runs. Layout: `runs` is [run][first point, length]. */
export function combineRuns(
  runs: usize,
  runCount: i32,
  firstScale: f64,
  first: usize,
  secondScale: f64,
  second: usize,
  target: usize,
): void {
  for (let run = runs; run < runs + ((<usize>runCount) << 3); run += 8) {
    const start = load<usize>(run) << 3;
    inline.always(combine(load<i32>(run, 4), firstScale, first + start, secondScale, second + start, target + start));
  }
}

/**
 * target[i] += scale · value, over runs.
 *
 * Layout: `runs` is [run][first point, length]; `values` holds the runs' values end to end.
 */
export function addRuns(runs: usize, runCount: i32, values: usize, scale: f64, target: usize): void {
  for (let run = runs; run < runs + ((<usize>runCount) << 3); run += 8) {
    const start = target + (load<usize>(run) << 3);
    const length = load<i32>(run, 4);
    combine(length, scale, values, 1, start, start);
    values += (<usize>length) << 3;
  }
}
