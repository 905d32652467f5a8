// Problems whose observed order is measured, by the number of cells in a unit length. A `size` scales lengths and the end time.
import { boxFor, ellipseFor, manufactured, planeWave, startFrom } from "./exact.js";

const wave = planeWave(8, 6, 0.3);

export const orders = [2, 4, 6, 8];

/** A plane wave in a round room with an off-centre cylinder, driven by data on both walls. */
export function curvedWalls(order, type, size = 1) {
  return (cells) => ({
    domain: ellipseFor(type, wave, [0, 0], [1.3 * size, 1.3 * size], 1),
    bodies: [ellipseFor(type, wave, [0.05 * size, -0.03 * size], [0.5 * size, 0.5 * size], -1)],
    grid: { spacing: 1 / cells, order },
    ...startFrom(wave, 0.5 * size),
  });
}

/** The same in an elliptical room, whose collar is neither uniform nor exactly orthogonal. */
export function ellipticalRoom(order, type, size = 1) {
  return (cells) => ({
    domain: ellipseFor(type, wave, [0, 0], [1.1 * size, 0.9 * size], 1),
    grid: { spacing: 1 / cells, order },
    ...startFrom(wave, 0.5 * size),
  });
}

/** A plane wave through the corners of a box. */
export function corners(order, types) {
  return (cells) => ({
    domain: boxFor(types, wave, [0, 0], [1, 0.8]),
    grid: { spacing: 1 / cells, order },
    ...startFrom(wave, 1),
  });
}

/** A forced wave in a varying medium, in a box or a disk. */
export function varyingMedium(order, type, shape, size = 1) {
  const domain =
    shape === "box"
      ? boxFor([type], manufactured, [0, 0], [1, 0.8])
      : ellipseFor(type, manufactured, [0, 0], [size, size], 1);
  return (cells) => ({
    domain,
    grid: { spacing: 1 / cells, order },
    ...startFrom(manufactured, size, manufactured.medium),
  });
}
