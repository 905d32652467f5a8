// Long runs of WaveHoltz's own stepper from noise.
import { seededNoise } from "../../src/algebra/noise.js";
import { requireProblem } from "../../src/case/problems.js";
import { checkCase } from "../../src/case/schema/case.js";
import { gridFor } from "../../src/case/solve.js";
import { toHelmholtzEquation } from "../../src/case/helmholtz-equation.js";
import { createEngine } from "../../src/index.js";
import { createCorrector } from "../../src/solvers/helmholtz/corrector.js";
import { HelmholtzOperator } from "../../src/solvers/helmholtz/operator.js";

/** The size of the change in one step at the end of a run, at the largest time step, over that after its first tenth. */
export async function growthFromNoise(input, steps) {
  const settings = await checkCase(input);
  const { composite, walls } = gridFor(settings, requireProblem(settings));
  const engine = await createEngine();
  const arena = engine.createArena();
  const operator = new HelmholtzOperator(arena, composite, toHelmholtzEquation(settings.helmholtz).medium, walls);
  const { leapfrog } = operator;
  const timeStep = leapfrog.damping.largestTimeStep;
  const [noise, early, late] = [0, 1, 2].map(() => arena.vector(leapfrog.length));
  leapfrog.spare.values.set(Float64Array.from({ length: leapfrog.length }, seededNoise()));
  leapfrog.addAtUnknowns(1, leapfrog.spare, noise);
  const weightsAt = (level, ...values) => {
    const weights = new Float64Array(steps + 1);
    weights.set(values, level);
    return weights;
  };
  await leapfrog.run(
    {
      timeStep,
      steps,
      forces: [{ vector: noise, weights: weightsAt(0, 1, -1) }],
      sums: [early, late].map((vector, index) => ({
        vector,
        weights: weightsAt(index ? steps - 1 : steps / 10, -1, 1),
      })),
      corrector: createCorrector(arena, operator, settings.helmholtz.omega[0], timeStep),
    },
    () => undefined,
  );
  const growth = leapfrog.algebra.norm(late) / leapfrog.algebra.norm(early);
  engine.dispose();
  return { growth, hasInertia: operator.inertia !== undefined };
}
