// Supergrid layers, after Appelö and Colonius, "A high-order super-grid-scale absorbing layer and its application to
// linear hyperbolic systems". Cells grow geometrically, so a wave of any length is squeezed until it is a few cells
// long, and there a sixth difference removes it. The constants minimise the largest reflection coefficient of the
// discrete scheme, from 15 to 1,200 points per wavelength and up to 75° from the normal.
import { type Box, sideLengths } from "../geometry/box.js";
import { CartesianAxis, type Layer } from "../geometry/mapping.js";
import type { Side } from "./component.js";
import { ghostLayers } from "./frame.js";

/** Far from the box, each cell is larger than the last by e to this power. */
const growthRate = 0.17;
/** The depths, in cells, over which growth and damping set in. */
const growthOnset = 14;
const dampingOnset = 8;
/** Beyond this growth the damping falls with the wave's speed in cells, so that every wavelength is treated alike. */
const dampingKnee = 6.5;

/** The layer spans at least this many even spacings, and this many boxes. Only waves longer than it come back. */
const leastSpan = 7000;
const leastBoxes = 60;

/** The fewest cells that a user may ask for. */
export const thinnestLayer = 16;

/** A layer for a box `boxCells` long. With more `cells` than the default it is gentler, and its echo weaker. */
function broadbandLayer({ boxCells, cells }: { boxCells: number; cells?: number }): Layer {
  const span = Math.max(leastSpan, leastBoxes * boxCells);
  const defaultCells = Math.ceil(growthOnset + Math.log(growthRate * span) / growthRate);
  const thickness = cells ?? defaultCells;
  const scale = defaultCells / thickness;
  const onset = (depth: number, width: number): number => 1 - Math.exp(-(((scale * depth) / width) ** 4));
  const growth = (depth: number): number =>
    1 + onset(depth, growthOnset) * Math.exp(growthRate * (scale * depth - growthOnset));
  return stretchedLayer(thickness, growth, (depth) => onset(depth, dampingOnset) / (1 + growth(depth) / dampingKnee));
}

/** A layer from its profiles within its `cells`. Ghost cells mirror the last real ones, which keeps L symmetric. */
export function stretchedLayer(cells: number, realGrowth: Layer["growth"], damping: Layer["damping"]): Layer {
  const growth = (depth: number): number => realGrowth(Math.min(depth, 2 * cells - depth));
  const distances = [0];
  return {
    cells,
    growth,
    damping,
    distance(depth) {
      const whole = Math.floor(depth);
      while (distances.length <= whole)
        distances.push(distances[distances.length - 1] + growth(distances.length - 0.5));
      return distances[whole] + (whole === depth ? 0 : (depth - whole) * growth(whole + 0.5));
    },
  };
}

/** The layer beyond a side of a box, if that absorbs. */
export function layerOf(side: Side, box: Box, spacing: number, order: number): Layer | undefined {
  if (side.kind !== "absorbing") return undefined;
  const boxCells = Math.max(...sideLengths(box)) / spacing;
  return (side.design ?? broadbandLayer)({ spacing, boxCells, order, cells: side.cells });
}

/**
 * One axis of a box, with a layer beyond each absorbing side. There the spacing stays even for as far as stencils
 * reach from the box, and from other components, which fill `others`. At an overlap side, it goes as far as they do.
 */
export function boxAxis(
  box: Box,
  axis: number,
  cells: number,
  ends: readonly Side[],
  order: number,
  others = box,
): CartesianAxis {
  const lengths = sideLengths(box);
  const spacing = lengths[axis] / cells;
  const overhangs = [box.min[axis] - others.min[axis], others.max[axis] - box.max[axis]];
  const layers = ends.map((side) => layerOf(side, box, spacing, order));
  const [before, after] = layers.map((layer, end) => {
    const beyond = Math.max(0, Math.ceil(overhangs[end] / spacing));
    return layer ? beyond + ghostLayers(order) : ends[end].kind === "overlap" ? beyond : 0;
  });
  return new CartesianAxis(box.min[axis] - before * spacing, spacing, before + cells + after, layers);
}
