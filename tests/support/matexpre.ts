// MatExPre with the settings of its paper's tables, which a case cannot give.
import { matExPre } from "../../src/solvers/helmholtz/matexpre.js";
import { refine } from "../../src/solvers/helmholtz/refinement.js";
import { discreteSystem } from "./direct.js";
import { published } from "./harmonic.js";

/** The outer iterations of M1, and the mean of the inner ones. `shift` is σ times the frequency. */
export async function countM1(frequency, shift = 1) {
  const { engine, arena, operator, omega, load } = await discreteSystem(published.m1(frequency));
  let inner = 0;
  const settings = { shift: shift / frequency, restart: 30, innerTolerance: 0.01, onInnerIteration: () => inner++ };
  const method = matExPre(arena, operator, omega, settings, () => undefined);
  const stopping = { tolerance: 1e-5, mostIterations: 100, onIteration() {} };
  const { residuals, failure } = await refine(
    arena,
    operator,
    method,
    [{ omega, load, solution: arena.vector(operator.length) }],
    stopping,
  );
  engine.dispose();
  return {
    outer: failure ? NaN : residuals.length,
    inner: inner / residuals.length,
    applications: operator.applications,
  };
}
