// The echo of an absorbing layer at one frequency, from the discrete scheme itself. A plane wave that meets a flat layer
// obeys a banded system along the normal. It is eliminated from the far end, which leaves one row among the even cells.
import { range } from "../algebra/arrays.js";
import { type Complex, divided, exponential, magnitude, plus, times } from "../algebra/complex.js";
import { CartesianAxis, type Layer } from "../geometry/mapping.js";
import { secondDifferenceSeries } from "./axis-differences.js";
import { layerStencil } from "./dissipation.js";
import { stretchedSecondDifference } from "./matched-layer.js";

/** The scheme's own evanescent waves die out within this many even cells. */
const evenCells = 14;

/** The half width of the system's band, which holds both ∂² and the damping. */
const band = 4;

/**
 * The size of the reflection coefficient in the plane, for the cosine of each angle from the normal. Lengths count
 * cells and the speed is 1, so `wavenumber` is ω h / c.
 */
export function layerEchoes(layer: Layer, order: number, wavenumber: number, cosines: readonly number[]): number[] {
  const axis = new CartesianAxis(0, 1, evenCells, [undefined, layer]);
  const reach = order / 2;
  const width = 2 * band + 1;
  const [real, imaginary] = range(2).map(() => new Float64Array(axis.cells * width));
  for (let node = 0; node < axis.cells; node++) {
    const stretch = (offset: number): Complex => {
      const depth = node + offset - evenCells;
      return depth > 0 ? [layer.growth(depth), (layer.conductivity?.(depth) ?? 0) / wavenumber] : [1, 0];
    };
    stretchedSecondDifference(reach, stretch).forEach(([re, im], tap) => {
      real[node * width + band - reach + tap] = re;
      imaginary[node * width + band - reach + tap] = im;
    });
    layerStencil(axis, node).forEach((weight, tap, { length }) => {
      imaginary[node * width + band - (length >> 1) + tap] += Math.SQRT2 * wavenumber * weight;
    });
  }
  return cosines.map((cosine) => {
    const phase = wavenumber * cosine;
    const symbol = range(reach).reduce(
      (sum, grade) => sum + secondDifferenceSeries[grade] * (2 * Math.sin(phase / 2)) ** (2 * grade + 2),
      0,
    );
    const [re, im] = [real.map((value, entry) => value + (entry % width === band ? symbol : 0)), imaginary.slice()];
    for (let pivot = axis.cells - 1; pivot > band; pivot--) eliminate(re, im, pivot);
    const responseTo = (direction: number): Complex =>
      range(band + 1).reduce<Complex>(
        (sum, tap) =>
          plus(sum, times([re[band * width + tap], im[band * width + tap]], exponential([0, direction * phase * tap]))),
        [0, 0],
      );
    return magnitude(responseTo(1)) / magnitude(responseTo(-1));
  });
}

/** Removes a column from the rows above its own. Layout: [row][column − row + band]. */
function eliminate(re: Float64Array, im: Float64Array, pivot: number): void {
  const width = 2 * band + 1;
  const diagonal = pivot * width + band;
  for (let distance = 1; distance <= band; distance++) {
    const above = diagonal - distance * width + distance;
    const [a, b] = divided([re[above], im[above]], [re[diagonal], im[diagonal]]);
    for (let back = 1; back <= band; back++) {
      re[above - back] -= a * re[diagonal - back] - b * im[diagonal - back];
      im[above - back] -= a * im[diagonal - back] + b * re[diagonal - back];
    }
  }
}
