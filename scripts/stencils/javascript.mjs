// Writes the constant stencils of the JavaScript backend.
import { banner, mirrorImages, range, smoothers, stencils, stepNumbers, steps } from "./shapes.mjs";

/** Each `| 0` tells the engine that an index is a 32-bit integer, which spares it a check for overflow. */
function javascriptLoop({ offsets }, body, { before = "", from = "start", next = "i++", after = "" } = {}) {
  const units = ["", " * rowStride", " * planeStride"];
  const shifts = offsets.flatMap((offset) => mirrorImages(offset, units)).filter((image) => image.includes("Stride"));
  const load = (image) => `heap[(i${shifts.includes(image) ? ` + shift${shifts.indexOf(image)}` : image}) | 0]`;
  const terms = offsets.map(
    (offset, index) => `weight${index} * (${mirrorImages(offset, units).map(load).join(" + ")})`,
  );
  return `void planeStride;
  ${offsets.map((_, index) => `const weight${index} = +heap[weights + ${index}];`).join("\n  ")}
  ${shifts.map((image, index) => `const shift${index} = (0${image}) | 0;`).join("\n  ")}
  for (let run = runs; run < runs + 2 * runCount; run += 2) {
    const start = (source + integers[run]) | 0, end = (start + integers[run + 1]) | 0;
    ${before}
    let i = ${from};
    for (; i < end; ${next}) {
      const stencil = ${terms.join(" +\n        ")};
      ${body.join("\n      ")}
    }
    ${after}
  }`;
}

function javascriptKernel(stencil) {
  return `const ${stencil.name}: StencilLoop = (heap, integers, runs, runCount, weights, rowStride, planeStride, source, other, keep, target) => {
  const toOther = (other - source) | 0, toTarget = (target - source) | 0, kept = +keep;
  let total = 0;
  ${javascriptLoop(stencil, ["const value = kept * heap[(i + toOther) | 0] + stencil;", "heap[(i + toTarget) | 0] = value;", "total += value;"])}
  return total;
};`;
}

function javascriptStep(stencil) {
  return `const ${stencil.name}Step: StepLoop = (heap, integers, runs, runCount, weights, rowStride, planeStride, numbers, source, previous, first, second, sum) => {
  ${stepNumbers.map((name, index) => `const ${name} = +heap[numbers + ${index}];`).join("\n  ")}
  const toPrevious = (previous - source) | 0, toFirst = (first - source) | 0, toSecond = (second - source) | 0, toSum = (sum - source) | 0;
  ${javascriptLoop(stencil, [
    "const now = heap[i], before = heap[(i + toPrevious) | 0];",
    "heap[(i + toSum) | 0] += currentWeight * now + previousWeight * before;",
    "heap[(i + toPrevious) | 0] = now + now - before + scale * stencil + firstShare * heap[(i + toFirst) | 0] + secondShare * heap[(i + toSecond) | 0];",
  ])}
};`;
}

/** A run's points are relaxed all at once, so a new value waits in a variable until no stencil will read the old one. */
function javascriptRelax(stencil) {
  const waits = range(Math.floor(stencil.reach / 2));
  const store = (wait) =>
    `if (i - ${wait + 1} * stride >= start) heap[(i - ${wait + 1} * stride + toTarget) | 0] = waiting${wait};`;
  const value = "heap[i] + scale * (heap[(i + toRightSide) | 0] + stencil)";
  const body =
    waits.length === 0
      ? [`heap[(i + toTarget) | 0] = ${value};`]
      : [
          store(waits.at(-1)),
          ...waits.toReversed().map((wait) => `waiting${wait} = ${wait ? `waiting${wait - 1}` : value};`),
        ];
  return `const ${stencil.name}Relax: RelaxLoop = (heap, integers, runs, runCount, weights, rowStride, planeStride, colours, colour, omega, source, rightSide, target) => {
  const toRightSide = (rightSide - source) | 0, toTarget = (target - source) | 0;
  const scale = -omega / heap[weights], stride = colour === 2 ? 1 : 2;
  ${javascriptLoop(stencil, body, {
    before: waits.map((wait) => `let waiting${wait} = 0;`).join(" "),
    from: "(start + (colour === 2 ? 0 : integers[colours + ((run - runs) >> 1)] ^ colour)) | 0",
    next: "i = (i + stride) | 0",
    after: waits.map(store).join("\n    "),
  })}
};`;
}

export const javascriptSource = `${banner}
type StencilLoop = (heap: Float64Array, integers: Int32Array, runs: number, runCount: number, weights: number, rowStride: number, planeStride: number, source: number, other: number, keep: number, target: number) => number;

type StepLoop = (heap: Float64Array, integers: Int32Array, runs: number, runCount: number, weights: number, rowStride: number, planeStride: number, numbers: number, source: number, previous: number, first: number, second: number, sum: number) => void;

type RelaxLoop = (heap: Float64Array, integers: Int32Array, runs: number, runCount: number, weights: number, rowStride: number, planeStride: number, colours: number, colour: number, omega: number, source: number, rightSide: number, target: number) => void;

${[...stencils.map(javascriptKernel), ...steps.map(javascriptStep), ...smoothers.map(javascriptRelax)].join("\n\n")}

export const constantSmoothers: Record<string, RelaxLoop> = {
  ${smoothers.map(({ name }) => `${name}: ${name}Relax,`).join("\n  ")}
};

export const constantSteps: Record<string, StepLoop> = {
  ${steps.map(({ name }) => `${name}: ${name}Step,`).join("\n  ")}
};

export const constantStencils = [
  ${stencils.map((stencil) => `{ ...${JSON.stringify(stencil)}, loop: ${stencil.name} },`).join("\n  ")}
];
`;
