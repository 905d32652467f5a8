// Writes the constant stencils of the SIMD backend. Those that take most of a solve have a second form for a grid whose
// spacings are all equal, which has fewer weights.
import { banner, smoothers, stencils, stepNumbers, steps } from "./shapes.mjs";
import { double, simdLoop, single } from "./simd-loop.mjs";
import { storedKernels } from "./stored.mjs";

const head = (stencil, kind, { format, isIsotropic }, rest) =>
  `export function ${stencil.name}${kind}${isIsotropic ? "Isotropic" : ""}${format.suffix}(runs: usize, runCount: i32, weights: usize, rowStride: i32, planeStride: i32, ${rest})`;

function stencilKernel(stencil, form) {
  const { vector, type } = form.format;
  const finish = ({ load, store, used, stencil: sum }) => [
    `const value = ${sum((term) => `${vector}.add(${term}, ${vector}.mul(kept, ${load("other")}))`)};`,
    store("target", "value"),
    `total = ${vector}.add(total, ${used("value")});`,
  ];
  return `${head(stencil, "", form, "source: usize, other: usize, keep: f64, target: usize")}: f64 {
  const kept = ${vector}.splat(<${type}>keep);
  let total = f64x2.splat(0);
  ${simdLoop(stencil, { ...form, arrays: ["other", "target"], finish })}
  return inline.always(sumLanes<${type}>(total));
}`;
}

function leapKernel(stencil, form) {
  const { vector, type } = form.format;
  const finish = ({ load, store, used, stencil: sum, isFirst }) => [
    `const value = ${sum((term) => `${vector}.sub(${term}, ${load("previous")})`)};`,
    store("previous", "value"),
    ...(isFirst ? [`total = ${vector}.add(total, ${used("value")});`] : []),
  ];
  return `${head(stencil, "Leap", form, "source: usize, previous: usize")}: f64 {
  let total = f64x2.splat(0);
  ${simdLoop(stencil, { ...form, arrays: ["previous"], finish })}
  return inline.always(sumLanes<${type}>(total));
}`;
}

/** The scale and the 2 of the leapfrog step go into the weights. */
function stepKernel(stencil, form) {
  const finish = ({ load, store, stencil: sum }) => [
    `const before = ${load("previous")};`,
    `const force = f64x2.add(f64x2.mul(firstShare, ${load("first")}), f64x2.mul(secondShare, ${load("second")}));`,
    `const next = f64x2.add(force, ${sum((term) => `f64x2.sub(${term}, before)`)});`,
    `const gain = f64x2.add(f64x2.mul(currentWeight, centre), f64x2.mul(previousWeight, before));`,
    store("sum", `f64x2.add(${load("sum")}, gain)`),
    store("previous", "next"),
  ];
  const weightOf = (weight, index) => `load<f64>(numbers) * ${weight}${index ? "" : " + 2"}`;
  return `${head(stencil, "Step", form, "numbers: usize, source: usize, previous: usize, first: usize, second: usize, sum: usize")}: void {
  ${stepNumbers.flatMap((name, index) => (index ? `const ${name} = v128.load64_splat(numbers, ${8 * index});` : [])).join("\n  ")}
  ${simdLoop(stencil, { ...form, arrays: ["previous", "first", "second", "sum"], finish, weightOf })}
}`;
}

/**
 * The factor on the residual, and the point's own value, go into the weights. A row is loaded ahead of its stores. For all the
 * points, it takes one colour and then the other.
 */
function relaxKernel(stencil, form) {
  const finish = ({ load, store, stencil: sum }) => [
    `const value = ${sum((term) => `f64x2.add(${term}, f64x2.mul(scales, ${load("rightSide")}))`)};`,
    store("target", "value"),
  ];
  const weightOf = (weight, index) => (index ? `scale * ${weight}` : "1 - omega");
  const beforeRun = "const skipped = <usize>(load<i32>(colours + ((run - runs) >> 1)) ^ own);";
  return `${head(stencil, "Relax", form, "colours: usize, colour: i32, omega: f64, source: usize, rightSide: usize, target: usize")}: void {
  const scale = -omega / load<f64>(weights), scales = f64x2.splat(scale);
  for (let own = colour & 1; own <= min(colour, 1); own++) {
  ${simdLoop(stencil, { ...form, alternates: true, arrays: ["rightSide", "target"], finish, beforeRun, weightOf })}
  }
}`;
}

const both = (kernel, stencil, form) => [false, true].map((isIsotropic) => kernel(stencil, { ...form, isIsotropic }));
const diamonds = stencils.filter(({ shape }) => shape === "diamond");

// Longer turns make the module larger, and do not make the longest stencils quicker.
const leapTurn = ({ dimension, reach }) => (dimension === 3 && reach > 2 ? 1 : 8);
const relaxTurn = ({ dimension, reach }) => (dimension === 2 && reach <= 2 ? 4 : 1);

const kernels = [
  ...storedKernels,
  ...stencils.map((stencil) => stencilKernel(stencil, { format: double, mostTurn: 2 })),
  ...stencils
    .filter(({ shape }) => shape !== "box")
    .map((stencil) => stencilKernel(stencil, { format: single, mostTurn: 1 })),
  ...diamonds.flatMap((stencil) =>
    [double, single].flatMap((format) => both(leapKernel, stencil, { format, mostTurn: leapTurn(stencil) })),
  ),
  ...steps.flatMap((stencil) => both(stepKernel, stencil, { format: double, mostTurn: 2 })),
  ...smoothers.flatMap((stencil) => both(relaxKernel, stencil, { format: double, mostTurn: relaxTurn(stencil) })),
];

export const simdSource = `${banner}import { firstLanes, storePart, sumLanes } from "../../assembly/lanes";
import { storeBlock } from "../../assembly/stored-stencils";

${kernels.join("\n\n")}
`;
