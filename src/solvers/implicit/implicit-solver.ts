// Solves (σ − L) X = b at the implicit points of a partition. X is given at the explicit points, and its slots hold its
// walls' data. Clusters of implicit points are factored, and a whole grid gets multigrid.
import { VectorAlgebra } from "../../algebra/vectors.js";
import type { Constraints } from "../../operators/constraints.js";
import { DirectSolver } from "../../operators/direct-solver.js";
import type { Discretization, Part } from "../../operators/discretization.js";
import { GridSystem } from "../../operators/grid-system.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { ConvergenceError } from "../../runtime/errors.js";
import { Multigrid } from "../multigrid/multigrid.js";
import { isSolvedDirectly, type Partition, partWhere } from "./partition.js";

/** How well multigrid is to solve: to a relative residual, from the last solution; or by one cycle from 0, which is linear. */
export type Effort = { readonly tolerance: number } | "one cycle";

export interface ImplicitSolver {
  /** Of σ − L, at the implicit points. */
  readonly system: GridSystem;
  /** The explicit points that those read. */
  readonly donors: readonly Part[];
  /** Of multigrid, so far. */
  cycles: number;
  /** Sets the solution at the implicit points. What it leaves at any that are not unknowns is of no use. */
  solve(solution: Vector, rightSide: Vector): void;
}

/** What an implicit solver is built on. */
export interface ImplicitSite {
  readonly discretization: Discretization;
  readonly constraints: Constraints;
  readonly partition: Partition;
  readonly screening: number;
}

/** A residual that stops falling below this share of the right side is put down to round-off. */
const largestRoundOff = 1e-6;
const mostCycles = 100;

const wording = {
  subject: "The implicit part of a partitioned step",
  ifTooLarge: "Use the method implicit or explicit.",
  ifSingular:
    "The implicit step is singular: a Robin wall amplifies too fast for it. Use a smaller time step, or explicit steps.",
};

export function createImplicitSolver(arena: Arena, site: ImplicitSite, effort: Effort): ImplicitSolver {
  const isDirect = site.partition.explicit.length > 0 || isSolvedDirectly(site.discretization, effort === "one cycle");
  return isDirect ? clusterSolver(arena, site) : new CycleSolver(arena, site, effort);
}

function clusterSolver(
  arena: Arena,
  { discretization, constraints, partition, screening }: ImplicitSite,
): ImplicitSolver {
  const system = GridSystem.screened(arena, discretization, constraints, screening, partition.implicit);
  let donors: Part[] = [];
  const direct = new DirectSolver(
    system,
    false,
    wording,
    ({ reads }) => (donors = donorsAmong(partition.explicit, reads)),
  );
  const passes = discretization.parts.flatMap(({ component }, index) => {
    const { values, images } = constraints.parts[index];
    return donors.some((donor) => donor.component === component) ? [...values, ...images] : [];
  });
  const scratch = arena.vector(system.grid.length);
  return {
    system,
    donors,
    cycles: 0,
    solve(solution, rightSide) {
      for (const pass of passes) pass(solution, solution);
      // What the last solve left must not count, or it would stay as round-off after the true solution had faded.
      system.combine(0, rightSide, 0, rightSide, solution);
      system.constrain(solution);
      direct.solve(solution, rightSide, scratch);
    },
  };
}

/** The points of some parts that have a 1 in `reads`, or whose periodic images do. */
function donorsAmong(parts: readonly Part[], reads: Uint8Array): Part[] {
  return parts.flatMap((part): Part[] => {
    const { component } = part;
    const own = reads.subarray(component.offset, component.offset + component.length);
    if (!own.includes(1)) return [];
    for (const [image, original] of component.border.images) own[original] |= own[image];
    return [partWhere(part, (index) => reads[index] === 1)];
  });
}

class CycleSolver implements ImplicitSolver {
  readonly system: GridSystem;
  readonly donors = [];
  cycles = 0;
  private readonly multigrid: Multigrid;
  private readonly algebra: VectorAlgebra;

  constructor(
    arena: Arena,
    { discretization, constraints, screening }: ImplicitSite,
    private readonly effort: Effort,
  ) {
    this.multigrid = new Multigrid(arena, discretization, constraints, screening, { cycle: "V" });
    this.system = this.multigrid.system;
    this.algebra = new VectorAlgebra(arena);
    arena.temporary((scratch) =>
      this.multigrid.calibrate(scratch.vector(constraints.fieldLength), scratch.vector(constraints.fieldLength)),
    );
  }

  solve(solution: Vector, rightSide: Vector): void {
    const { system, multigrid, effort, algebra } = this;
    if (effort === "one cycle") {
      solution.values.fill(0);
      multigrid.cycle(solution, rightSide);
      return void this.cycles++;
    }
    const { residual } = multigrid.stages[0];
    const measure = (): number => {
      system.residual(solution, rightSide, residual);
      return algebra.norm(residual);
    };
    system.constrain(solution);
    const residuals = [measure()];
    system.combine(1, rightSide, 0, rightSide, residual);
    const scale = Math.max(algebra.norm(residual), residuals[0]);
    for (let latest = residuals[0]; latest > effort.tolerance * scale; this.cycles++) {
      multigrid.cycle(solution, rightSide);
      const before = latest;
      residuals.push((latest = measure()));
      if (latest > 0.7 * before && latest < largestRoundOff * scale) return;
      if (residuals.length <= mostCycles && latest < Infinity) continue;
      throw new ConvergenceError(
        "Multigrid did not converge within an implicit step. Look for a medium that the grid does not resolve, or use explicit steps.",
        residuals.map((value) => value / scale),
      );
    }
  }
}
