// Kernels that no public call runs alone. This is bundled from the source before it is run.
import { createGrid } from "../src/case/grid.js";
import { toSteadyEquation } from "../src/case/poisson-equation.js";
import { createInterpolation } from "../src/operators/interpolation.js";
import { createEngine } from "../src/runtime/engine.js";
import { SteadySolver } from "../src/solvers/poisson/steady-solver.js";
import { printMeasurement, quickest } from "./processes.mjs";
import { scenes } from "./scenes.mjs";

async function setUp(scene, order, backend) {
  const { composite, walls } = await createGrid({ ...scenes[scene], grid: { spacing: 2 / 512, order } });
  return { grid: composite, walls, arena: (await createEngine({ backend })).createArena() };
}

await printMeasurement({
  /** One sweep of the finest level of multigrid. */
  async smoother(scene, order, backend) {
    const { grid, walls, arena } = await setUp(scene, order, backend);
    const { multigrid, solution, rightSide } = new SteadySolver(
      arena,
      grid,
      walls,
      toSteadyEquation({ multigrid: {} }),
      false,
    );
    const [{ smoother, residual }] = multigrid.stages;
    rightSide.values.fill(1);
    return { seconds: quickest(() => smoother.smooth(solution, rightSide, residual), 1) };
  },

  /** The whole fringe. */
  async interpolation(scene, order, backend) {
    const { grid, arena } = await setUp(scene, order, backend);
    const passes = grid.overlaps.map((overlap) => createInterpolation(arena, overlap, overlap.receiver.offset));
    const field = arena.vector(grid.length);
    field.values.fill(1);
    return { seconds: quickest(() => passes.forEach((pass) => pass(field, field)), 1) };
  },
});
