import { ComplexField } from "../../case/complex-field.js";
import { plainTreeOf, toFormula } from "../../case/expressions/formulas.js";
import { numberTree, type Tree } from "../../case/expressions/parse.js";
import { Field } from "../../case/field.js";
import { Hierarchy } from "../../case/hierarchy.js";
import { type Formula, pointAt } from "../../geometry/formula.js";
import { nodePositions } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { PlaneWaves, Surroundings } from "../../solvers/helmholtz/surroundings.js";
import { gridKinds, plainSides } from "./grids.js";
import { dataKind, kindOf, type Kinds } from "./pack.js";

/** A density from a function or a file is only read along the lines of fluxes, which its values at the nodes give at the scheme's order. */
function portableDensity(density: Formula, grid: CompositeGrid): Tree | Field {
  const tree = density.constant === undefined ? plainTreeOf(density) : numberTree(density.constant);
  if (tree) return tree;
  const values = new Float64Array(grid.length);
  for (const component of grid.components) {
    component.forEachRow(...component.storedNodes, (node, index, length) => {
      const own = values.subarray(component.offset + index, component.offset + index + length);
      if (component.mask.subarray(index, index + length).some(Boolean))
        density.evaluate(nodePositions(component, node, node.with(0, node[0] + length - 1)), 0, own);
    });
  }
  return new Field(grid, values, Infinity);
}

function densityFrom(given: Tree | Field): Formula {
  if (!(given instanceof Field)) return toFormula(given, []);
  return {
    path: [],
    constant: undefined,
    separate: () => undefined,
    evaluate: (coordinates, _time, out) => out.forEach((_, at) => (out[at] = given.sample(pointAt(coordinates, at)))),
  };
}

const densities = new WeakMap<Formula, WeakMap<CompositeGrid, Tree | Field>>();

/** Many solutions share one density. */
function sharedDensity(density: Formula, grid: CompositeGrid): Tree | Field {
  const byGrid = densities.get(density) ?? new WeakMap<CompositeGrid, Tree | Field>();
  const found = byGrid.get(grid) ?? portableDensity(density, grid);
  densities.set(density, byGrid.set(grid, found));
  return found;
}

export const fieldKinds: Kinds = {
  ...gridKinds,
  field: kindOf({
    of: Field,
    split: ({ composite, values, time, omega, name }) => ({ composite, values, time, omega, name }),
    join: ({ composite, values, time, omega, name }) => new Field(composite, values, time, omega, name),
  }),
  complexField: kindOf({
    of: ComplexField,
    split: ({ harmonic: { medium, pointSources, ...rest }, name }) => ({
      ...{ rest, name },
      density: medium && sharedDensity(medium.density, rest.grid),
      pointSources: pointSources.map(({ at, path, amplitude }) => ({ at, path, amplitude })),
    }),
    join: ({ rest, density, pointSources, name }) =>
      new ComplexField(
        { ...rest, pointSources, medium: density === undefined ? undefined : { density: densityFrom(density) } },
        name,
      ),
  }),
  surroundings: {
    ...dataKind(Surroundings),
    split(surroundings) {
      const { sides, flatSides, walls } = surroundings as Surroundings;
      return {
        ...surroundings,
        sides: plainSides(sides),
        flatSides: plainSides(flatSides),
        walls: walls.map(({ value, derivative, admittance }) => ({ value, derivative, admittance })),
      };
    },
  },
  planeWaves: dataKind(PlaneWaves),
  hierarchy: dataKind(Hierarchy),
};
