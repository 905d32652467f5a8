// A source of sound that is spread over a region. It is the same on both sides of an interface, so it drops out of the
// conditions there, unless only one side is damped. That one's conditions hold it, and those of walls take it as 0.
import { largest } from "../../algebra/arrays.js";
import type { Formula } from "../../geometry/formula.js";
import { PointKind } from "../../grid/component.js";
import { forEachWallNode, outwardStep, type WallSide } from "../../grid/zones/interfaces.js";
import { evaluateOnGrid } from "../../operators/field-points.js";
import { formatPath, formatPoint } from "../../runtime/errors.js";
import type { Signal } from "../wave/wavelets.js";
import type { Force } from "./forcing.js";
import type { Model } from "./model.js";

/** One product of a source. */
export interface VolumeSource {
  readonly space: Formula;
  readonly time: Signal;
}

/** A source lowers the order if it misses a wall's condition by more than this share of its peak. */
const negligible = 1e-5;

/** `onDoubt` is told, as each force is drawn, if it lowers the order. */
export function volumeForces(model: Model, sources: readonly VolumeSource[], onDoubt: (note: string) => void): Force[] {
  const { grid } = model;
  return sources.flatMap(({ space, time }) =>
    grid.zones.map((_, zone): Force => ({
      ...{ zone, signal: time, derivative: 0, path: space.path },
      draw(_axis, field) {
        evaluateOnGrid(grid, space, field, ({ length }) => new Uint8Array(length).fill(1));
        const { values } = field;
        const at = zone === 0 ? findMisfit(model, values) : undefined;
        if (at)
          onDoubt(
            `${formatPath(space.path)}: has not died away at the wall or interface near ${formatPoint(at)}, which beside a body with a material lowers the order to 2. Let it vanish there.`,
          );
        for (const { offset, length } of grid.components.filter((other) => other.zone !== zone))
          values.fill(0, offset, offset + length);
      },
    })),
  );
}

/** A place where a shape is not even or odd as a flat wall takes it to be, or is not 0 where a curved one does. */
function findMisfit(model: Model, values: Float64Array): Float64Array | undefined {
  const { grid } = model;
  const peak = grid.communicator.max(largest(values.filter((_, index) => grid.isActive(index))));
  const needsZero = (sides: readonly WallSide[]): boolean =>
    sides.length === 1
      ? model.kindOf(sides[0]) === "pec"
      : model.isDispersive(sides[0].component) !== model.isDispersive(sides[1].component);
  const walls = [
    ...model.mirrors.map((side) => ({ side, sign: side.signs[0] })),
    ...model.junctions.filter(needsZero).map(([side]) => ({ side, sign: -1 })),
  ];
  let found: Float64Array | undefined;
  for (const { side, sign } of walls) {
    const [{ component }, outward] = [side, outwardStep(side)];
    forEachWallNode(side, (node) => {
      const index = component.offset + component.index(node);
      const misfit = sign < 0 ? values[index] : values[index + outward] - values[index - outward];
      if (Math.abs(misfit) > negligible * peak && component.mask[index - component.offset] === PointKind.active)
        found ??= component.position(node);
    });
  }
  return grid.communicator.first(found);
}
