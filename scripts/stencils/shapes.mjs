// The constant-coefficient stencils, for each of which a kernel is written in both backends.
//
//   target[i] = keep · other[i] + Σ_o weight[o] · Σ_± source[i ± o_x ± o_y·rowStride ± o_z·planeStride]
//
// `o` runs over the stencil's offsets with no negative entry, and Σ_± over their distinct mirror images. The same sum
// is also written into a filtered leapfrog step and a smoother; `Kernels.constantStep` and `constantRelax` have their
// formulas.

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/**
 * Every stencil that a solver can ask for: the wave step is a diamond; L itself and upwind dissipation are crosses; and
 * multigrid's coarse operators are boxes, or on a rotated lattice a diamond.
 */
export const stencils = [2, 3].flatMap((dimension) => [
  ...[1, 2, 3, 4].slice(0, 6 - dimension).map((reach) => describe("diamond", dimension, reach)),
  ...[1, 2, 3, 4, 5].slice(0, 7 - dimension).map((reach) => describe("cross", dimension, reach)),
  describe("box", dimension, 1),
]);
export const steps = stencils.filter(({ shape, dimension, reach }) => shape === "cross" && reach <= 6 - dimension);
export const smoothers = [
  ...steps,
  ...stencils.filter(({ name, shape }) => shape === "box" || name === "diamond2dReach2"),
];
export const stepNumbers = ["scale", "firstShare", "secondShare", "currentWeight", "previousWeight"];

function describe(shape, dimension, reach) {
  const distances = range(reach + 1);
  const offsets = (dimension === 3 ? distances : [0])
    .flatMap((z) => distances.flatMap((y) => distances.map((x) => [x, y, z])))
    .filter(([x, y, z]) => ({ diamond: x + y + z <= reach, cross: x * y + y * z + z * x === 0, box: true })[shape]);
  return { name: `${shape}${dimension}dReach${reach}`, shape, dimension, reach, offsets };
}

/** The mirror images of an offset, each as the text that adds it to an index. */
export function mirrorImages(offset, units) {
  return offset.reduce(
    (images, steps, axis) => {
      if (steps === 0) return images;
      return images.flatMap((image) => ["-", "+"].map((sign) => `${image} ${sign} ${steps}${units[axis]}`));
    },
    [""],
  );
}

export const banner = "// Written by scripts/stencils. Do not edit.\n";
