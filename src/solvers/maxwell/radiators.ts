// At one frequency, a dipole's own field is known. So among curved walls, its zone holds only what those send back, as it
// does of an incident wave.
import { SiteFinder } from "../../grid/sampling.js";
import { forEachWallNodeNear, longestEdge, tooClose } from "./clearance.js";
import type { Radiator } from "./dipole-field.js";
import { type Experiment, isInOpenSpace, stackOf } from "./experiment.js";
import { isDispersive } from "./matter.js";
import type { Model } from "./model.js";

type Dipole = Experiment["dipoles"][number];

/** Walls must be this many of their own cells away. */
const clearance = 6;

/** A dipole and its zone, if that has curved walls, no others, and no loss. */
export function radiatorOf(model: Model, dipole: Dipole, omega: number): (Radiator & { zone: number }) | undefined {
  const { grid, walls, matters, junctions, mirrors } = model;
  const { component, coordinates } = SiteFinder.of(grid).require(dipole.at, [...dipole.path, "at"]);
  const { zone } = component;
  const sides = junctions.flat().filter((side) => side.component.zone === zone);
  const isUnbounded = grid.hasLayers || model.openSides.length > 0;
  if (
    dipole.type === "scalar" ||
    isDispersive(matters[zone]) ||
    grid.region.periods.length > 0 ||
    sides.length === 0 ||
    sides.some(({ component: { mapping } }) => mapping.axes ?? mapping.straight?.some(Boolean)) ||
    mirrors.some((side) => side.component.zone === zone) ||
    (zone === 0 && isUnbounded && !isInOpenSpace(grid, stackOf(grid, walls)))
  )
    return undefined;
  const cell = longestEdge(component, [...coordinates]);
  let worst = { room: Infinity, cell };
  forEachWallNodeNear(model, sides, dipole.at, 3 * clearance * cell, (room, side, node) => {
    const own = longestEdge(side.component, node);
    if (room / own < worst.room / worst.cell) worst = { room, cell: own };
  });
  worst = grid.communicator
    .gather(worst)
    .reduce((first, second) => (second.room / second.cell < first.room / first.cell ? second : first));
  if (worst.room < clearance * worst.cell) throw tooClose(dipole.path, worst.room, clearance, worst.cell);
  const [{ at, type, moment, amplitude }, { epsilon, mu }] = [dipole, matters[zone]];
  return { zone, at, isMagnetic: type === "magnetic", moment, amplitude, omega, epsilon, mu, core: cell };
}
