// Hartley transforms of four lines at once. Two lines are the lanes of a complex sequence's real part and two of its
// imaginary part, so an entry takes 32 bytes. Its Fourier transform Z is Stockham's, which needs no reordering, and
//
//   Σ_m z[m] · (cos + sin)(2π k m / period) = ((1 + i) Z[k] + (1 − i) Z[−k]) / 2

/** Stores (real + i · imaginary) · (cos − i · sin), with the cosine and the sine at `turn`. */
function storeTurned(to: usize, real: v128, imaginary: v128, turn: usize): void {
  const cosine = v128.load64_splat(turn);
  const sine = v128.load64_splat(turn, 8);
  v128.store(to, f64x2.add(f64x2.mul(real, cosine), f64x2.mul(imaginary, sine)));
  v128.store(to, f64x2.sub(f64x2.mul(imaginary, cosine), f64x2.mul(real, sine)), 16);
}

/** `passOf` for the radix 4. */
function passOfFour(bytes: usize, done: usize, turns: usize, source: usize, target: usize): void {
  const quarter = bytes >> 2;
  for (let group: usize = 0; group < quarter; group += done) {
    const turn = group >> 1;
    for (let from = source + group, to = target + 4 * group, end = from + done; from < end; from += 32, to += 32) {
      const second = from + quarter;
      const third = second + quarter;
      const fourth = third + quarter;
      const evenReal = f64x2.add(v128.load(from), v128.load(third));
      const evenImaginary = f64x2.add(v128.load(from, 16), v128.load(third, 16));
      const oddReal = f64x2.add(v128.load(second), v128.load(fourth));
      const oddImaginary = f64x2.add(v128.load(second, 16), v128.load(fourth, 16));
      const evenGapReal = f64x2.sub(v128.load(from), v128.load(third));
      const evenGapImaginary = f64x2.sub(v128.load(from, 16), v128.load(third, 16));
      const oddGapReal = f64x2.sub(v128.load(second), v128.load(fourth));
      const oddGapImaginary = f64x2.sub(v128.load(second, 16), v128.load(fourth, 16));
      v128.store(to, f64x2.add(evenReal, oddReal));
      v128.store(to, f64x2.add(evenImaginary, oddImaginary), 16);
      let real = f64x2.add(evenGapReal, oddGapImaginary);
      inline.always(storeTurned(to + done, real, f64x2.sub(evenGapImaginary, oddGapReal), turns + turn));
      real = f64x2.sub(evenReal, oddReal);
      inline.always(storeTurned(to + 2 * done, real, f64x2.sub(evenImaginary, oddImaginary), turns + 2 * turn));
      real = f64x2.sub(evenGapReal, oddGapImaginary);
      inline.always(storeTurned(to + 3 * done, real, f64x2.add(evenGapImaginary, oddGapReal), turns + 3 * turn));
    }
  }
}

/**
 * target[radix · g + j · done + q] = Σ_r source[p + q] · exp(−2πi j p / period), where p = g + r · period / radix.
 *
 * `done` is the product of the earlier radices, g runs over its multiples, and q stays below it. Lengths are in bytes.
 */
function passOf(radix: usize, bytes: usize, done: usize, turns: usize, source: usize, target: usize): void {
  const part = bytes / radix;
  for (let group: usize = 0; group < part; group += done) {
    for (let output: usize = 0; output < radix; output++) {
      for (let from = source + group, end = from + done; from < end; from += 32, target += 32) {
        let real = f64x2.splat(0);
        let imaginary = real;
        for (let at = from, turn = output * group; at < from + bytes; at += part) {
          const cosine = v128.load64_splat(turns + (turn >> 1));
          const sine = v128.load64_splat(turns + (turn >> 1), 8);
          real = f64x2.add(real, f64x2.add(f64x2.mul(v128.load(at), cosine), f64x2.mul(v128.load(at, 16), sine)));
          imaginary = f64x2.add(
            imaginary,
            f64x2.sub(f64x2.mul(v128.load(at, 16), cosine), f64x2.mul(v128.load(at), sine)),
          );
          turn += output * part;
          turn = select<usize>(turn - bytes, turn, turn >= bytes);
        }
        v128.store(target, real);
        v128.store(target, imaginary, 16);
      }
    }
  }
}

function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function storePair(first: usize, second: usize, values: v128): void {
  v128.store64_lane(first, values, 0);
  v128.store64_lane(second, values, 1);
}

/**
 * field[line + place[j]] = Σ_m weight[m] · field[line + input[m]] · (cos + sin)(2π mode[j] m / period) / (shift[line] + divisor[j])
 *
 * Layout: `lines` and `shifts` are [bundle][line of 4]; `outputs` is [j][mode, place]; `turns` is [m][cos, sin].
 */
export function transformLines(
  lines: usize,
  bundleCount: i32,
  shifts: usize,
  period: i32,
  radices: usize,
  turns: usize,
  inputs: usize,
  weights: usize,
  outputs: usize,
  divisors: usize,
  outputCount: i32,
  scratch: usize,
  field: usize,
): void {
  const bytes = (<usize>period) << 5;
  for (let bundle: usize = 0; bundle < <usize>bundleCount; bundle++, lines += 16) {
    const first = field + (load<usize>(lines) << 3);
    const second = field + (load<usize>(lines, 4) << 3);
    const third = field + (load<usize>(lines, 8) << 3);
    const fourth = field + (load<usize>(lines, 12) << 3);
    let source = scratch;
    for (let entry: usize = 0; entry < <usize>period; entry++) {
      const at = load<usize>(inputs + (entry << 2)) << 3;
      const weight = f64x2.splat(0.5 * load<f64>(weights + (entry << 3)));
      v128.store(source + (entry << 5), f64x2.mul(weight, inline.always(loadPair(first + at, second + at))));
      v128.store(source + (entry << 5), f64x2.mul(weight, inline.always(loadPair(third + at, fourth + at))), 16);
    }
    for (let radix = radices, done: usize = 32; done < bytes; done *= load<usize>(radix), radix += 4) {
      const target = source == scratch ? scratch + bytes : scratch;
      if (load<usize>(radix) == 4) passOfFour(bytes, done, turns, source, target);
      else passOf(load<usize>(radix), bytes, done, turns, source, target);
      source = target;
    }
    for (let output: usize = 0; output < <usize>outputCount; output++) {
      const mode = load<usize>(outputs + (output << 3)) << 5;
      const own = source + mode;
      const mirror = mode ? source + bytes - mode : source;
      const realGap = f64x2.sub(v128.load(own), v128.load(mirror));
      const imaginaryGap = f64x2.sub(v128.load(own, 16), v128.load(mirror, 16));
      let low = f64x2.sub(f64x2.add(v128.load(own), v128.load(mirror)), imaginaryGap);
      let high = f64x2.add(f64x2.add(v128.load(own, 16), v128.load(mirror, 16)), realGap);
      if (shifts) {
        const divisor = v128.load64_splat(divisors + (output << 3));
        low = f64x2.div(low, f64x2.add(divisor, v128.load(shifts + (bundle << 5))));
        high = f64x2.div(high, f64x2.add(divisor, v128.load(shifts + (bundle << 5), 16)));
      }
      const at = load<usize>(outputs + (output << 3), 4) << 3;
      inline.always(storePair(first + at, second + at, low));
      inline.always(storePair(third + at, fourth + at, high));
    }
  }
}
