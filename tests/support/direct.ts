// The discrete Helmholtz system of a case, assembled column by column and solved by elimination.
import { toHelmholtzEquation, toJobs } from "../../src/case/helmholtz-equation.js";
import { requireProblem } from "../../src/case/problems.js";
import { checkCase } from "../../src/case/schema/case.js";
import { gridFor } from "../../src/case/solve.js";
import { blocksOf } from "../../src/grid/blocks.js";
import { createEngine, solve } from "../../src/index.js";
import { buildLoad } from "../../src/solvers/helmholtz/loads.js";
import { HelmholtzOperator } from "../../src/solvers/helmholtz/operator.js";
import { solveDense } from "./fundamental.js";

/** The operator of a case, with no dissipation, and the load of its first job. Dispose of the engine when done. */
export async function discreteSystem(input) {
  const settings = await checkCase(input);
  const { composite: grid, walls } = gridFor(settings, requireProblem(settings));
  const engine = await createEngine();
  const arena = engine.createArena();
  const { medium } = toHelmholtzEquation(settings.helmholtz);
  const operator = new HelmholtzOperator(arena, grid, medium, walls, { dissipation: 0, avoidsInertia: true });
  const [{ omega, drive }] = toJobs(settings.helmholtz);
  const load = buildLoad(arena, operator, omega, drive, undefined, arena.vector(operator.length));
  return { engine, arena, grid, operator, omega, load };
}

/** The largest difference between `solve` and a direct solve, over the largest value; and the result of `solve`. */
export async function compareWithDirect(input) {
  const { engine, arena, grid, operator, omega, load } = await discreteSystem(input);
  const half = operator.length / 2;
  const unknowns = operator.discretization.parts.flatMap(({ component, runs }) =>
    [...runs.constant, ...runs.stored].flatMap(({ node, length }) =>
      Array.from({ length }, (_, along) => component.offset + component.index(node) + along),
    ),
  );
  const [vector, image] = [arena.vector(2 * half), arena.vector(2 * half)];
  const rows = unknowns.map(() => ({
    re: new Float64Array(unknowns.length + 1),
    im: new Float64Array(unknowns.length + 1),
  }));
  for (let column = 0; column <= unknowns.length; column++) {
    const isLast = column === unknowns.length;
    vector.values.fill(0);
    if (!isLast) vector.values[unknowns[column]] = -1;
    operator.apply(omega, vector, image, isLast ? load : undefined);
    const { values } = image;
    unknowns.forEach(
      (index, row) => ([rows[row].re[column], rows[row].im[column]] = [values[index], values[half + index]]),
    );
  }
  solveDense(rows).forEach((values, part) =>
    unknowns.forEach((index, row) => (vector.values[part * half + index] = values[row])),
  );
  const direct = operator.partsOf(operator.close(omega, vector, load)).map(({ values }) => blocksOf(grid, values));
  engine.dispose();

  const result = await solve(input);
  let [difference, amplitude] = [0, 0];
  ["real", "imaginary"].forEach((part, index) =>
    result.field.blocks({ part }).forEach(({ kinds, values }, block) =>
      direct[index][block].values.forEach((value, at) => {
        if (!kinds[at]) return;
        [difference, amplitude] = [
          Math.max(difference, Math.abs(value - values[at])),
          Math.max(amplitude, Math.abs(value)),
        ];
      }),
    ),
  );
  return { difference: difference / amplitude, result };
}
