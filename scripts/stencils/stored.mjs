// Writes the SIMD kernels of stencils whose weights are stored. Their formulas are at `Kernels.storedStencil` and `storedStep`.
//
// A run is four integers: its first point, its length, its first weight, and the weights to advance for each block of four points.
// Weights lie as [block][offset][point in block]. Loads are the cost, so a run whose points are all alike is taken three blocks at a
// time, with one load of each weight. Four would not fit in the registers. Other runs are taken two blocks at a time, and ends by one.
import { range, stepNumbers } from "./shapes.mjs";

/**
 * `finish` gives the lines that end a vector's work, from its `sum`, a way to `load` one of the `arrays` there, and a way to make a
 * name its `own`. They define `…Next` for each array that is `written`. If there is a `total`, it gains what the first of those does.
 */
function storedLoop({ weights, source, arrays, written, finish, hasTotal }) {
  const products = (vectors, areAlike) =>
    vectors.map((vector) => {
      const weight = areAlike ? "shared" : `v128.load(weight${vector > 1 ? " + advance" : ""}, ${16 * (vector % 2)})`;
      return `sum${vector} = f64x2.add(sum${vector}, f64x2.mul(${weight}, v128.load(at, ${16 * vector})));`;
    });
  const finished = (vector) =>
    finish(
      `sum${vector}`,
      (array) => `v128.load(${array}At, ${16 * vector})`,
      (name) => name + vector,
    );
  const counted = (value) => (hasTotal ? `total = f64x2.add(total, ${value});` : "");
  const whole = (vector) => [
    ...finished(vector),
    ...written.map((array) => `v128.store(${array}At, ${array}Next${vector}, ${16 * vector});`),
    counted(`${written[0]}Next${vector}`),
  ];
  const partial = [
    ...[0, 1].flatMap(finished),
    ...written.map(
      (array) => `const ${array}Sum = inline.always(storeBlock(${array}At, ${array}Next0, ${array}Next1, left));`,
    ),
    counted(`${written[0]}Sum`),
  ];
  const pass = (blocks, areAlike) => {
    const vectors = range(2 * blocks);
    return `for (; left >= ${blocks > 1 ? 4 * blocks : 1}; left -= ${4 * blocks}, point += ${32 * blocks}, block += advance * ${blocks}) {
      let ${vectors.map((vector) => `sum${vector} = f64x2.splat(0)`).join(", ")};
      const centre = ${source} + point;
      for (let offset = offsets, weight = block; offset != offsetsEnd; offset += 4, weight += 32) {
        const at = centre + (load<usize>(offset) << 3)${areAlike ? ", shared = v128.load(weight)" : ""};
        ${products(vectors, areAlike).join("\n        ")}
      }
      const ${arrays.map((array) => `${array}At = ${array} + point`).join(", ")};
      ${(blocks > 1 ? vectors.flatMap(whole) : partial).join("\n      ")}
    }`;
  };
  return `const offsetsEnd = offsets + (<usize>offsetCount << 2);
  for (let run = runs; run < runs + (<usize>runCount << 4); run += 16) {
    let point = load<usize>(run) << 3, left = load<i32>(run, 4), block = (load<usize>(run, 8) << 3) + ${weights};
    const advance = load<usize>(run, 12) << 3;
    if (advance == 0) ${pass(3, true)}
    ${pass(2)}
    ${pass(1)}
  }`;
}

const head = "runs: usize, runCount: i32, offsets: usize, offsetCount: i32";

const stencil = `export function storedStencil(${head}, weights: usize, source: usize, other: usize, keep: f64, target: usize): f64 {
  const kept = f64x2.splat(keep);
  let total = f64x2.splat(0);
  ${storedLoop({
    weights: "weights",
    source: "source",
    arrays: ["other", "target"],
    written: ["target"],
    hasTotal: true,
    finish: (sum, load, own) => [`const ${own("targetNext")} = f64x2.add(${sum}, f64x2.mul(kept, ${load("other")}));`],
  })}
  return inline.always(sumLanes<f64>(total));
}`;

const step = `export function storedStep(${head}, numbers: usize, current: usize, previous: usize, first: usize, second: usize, sum: usize): void {
  ${stepNumbers.map((name, index) => `const ${name} = v128.load64_splat(numbers, ${8 * index});`).join("\n  ")}
  ${storedLoop({
    weights: 0,
    source: "current",
    arrays: ["current", "previous", "first", "second", "sum"],
    written: ["sum", "previous"],
    finish(sum, load, own) {
      const [now, before, force] = ["now", "before", "force"].map(own);
      return [
        `const ${now} = ${load("current")}, ${before} = ${load("previous")};`,
        `const ${force} = f64x2.add(f64x2.mul(firstShare, ${load("first")}), f64x2.mul(secondShare, ${load("second")}));`,
        `const ${own("previousNext")} = f64x2.add(f64x2.mul(scale, ${sum}), f64x2.add(f64x2.sub(f64x2.add(${now}, ${now}), ${before}), ${force}));`,
        `const ${own("sumNext")} = f64x2.add(${load("sum")}, f64x2.add(f64x2.mul(currentWeight, ${now}), f64x2.mul(previousWeight, ${before})));`,
      ];
    },
  })}
}`;

export const storedKernels = [stencil, step];
