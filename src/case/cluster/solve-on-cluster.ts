// How a case is spread over the ranks of a cluster. They form teams of one size. Each team takes its turn of a sweep's solves, and
// divides the grid among its own ranks.
import { range } from "../../algebra/arrays.js";
import { Dealer } from "../../grid/ranks/dealer.js";
import type { Cluster, Communicator } from "../../runtime/communicator.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import { noLimits, settleLimits } from "../../runtime/limits.js";
import { checkAndDigest, differencesBetween, type Identity, samplesOf } from "../checkpoints/identity.js";
import { CheckpointKeeper, usesCheckpoints } from "../checkpoints/keeper.js";
import { requireProblem } from "../problems.js";
import type { CaseSettings } from "../schema/case.js";
import { type Provisions, type Ranks, type Result, solveChecked, type SolveOptions } from "../solve.js";
import type { Case } from "../types/case.js";
import { balanced } from "./balance.js";

/** Each doubling of a team is taken to waste this share of its time. */
const doublingLoss = 0.1;

const fieldCallbacks = ["onSnapshot", "onSolution", "onFields"] as const;

/** Why a grid cannot be divided. */
interface Hindrance {
  readonly path: KeyPath;
  readonly solver: string;
  readonly remedy?: string;
}

/** `solve`, on a cluster. */
export async function solveCaseOnCluster(cluster: Cluster, input: Case, options: SolveOptions): Promise<Result> {
  const limits = settleLimits(options.limits, noLimits);
  const { settings, digests } = await checkAndDigest(input, options.readFile);
  const checkpoints = cluster.some(usesCheckpoints(options))
    ? new CheckpointKeeper(settings, digests, options, undefined, cluster)
    : undefined;
  // Ranks make a field together, so all must do so if any wants it.
  const wanted = fieldCallbacks.filter((name) => cluster.some(options[name] !== undefined));
  const callbacks = Object.fromEntries(wanted.map((name) => [name, options[name] ?? (() => {})]));
  return solveOnCluster(cluster, settings, digests, { ...options, ...callbacks, limits }, { checkpoints });
}

/** Every rank gets the result, or the same error. `digests` are those of the case as this rank was given it. */
export async function solveOnCluster(
  cluster: Cluster,
  settings: CaseSettings,
  digests: Identity["digests"],
  options: SolveOptions,
  provisions: Provisions = {},
): Promise<Result> {
  const { sweepLength = 1 } = requireProblem(settings, options);
  const choices = await cluster.together(async () => {
    requireOneCase(cluster, { digests, samples: {} });
    return teamCounts(cluster.size, sweepLength, hindranceOf(settings));
  });
  for (let tries = 1; ; tries++) {
    const { team, teams } = cluster.formTeams(choices[tries - 1]);
    const dealer = team.size > 1 ? new Dealer(team) : undefined;
    const settle: Ranks["settle"] = (grid, saved) => {
      const samples = samplesOf(settings, grid.composite.bounds, (settings.wave ?? settings.maxwell)?.endTime ?? 0);
      for (const group of [team, teams]) requireOneCase(group, { digests: {}, samples });
      return dealer ? balanced(dealer, grid, saved) : grid;
    };
    const ranks = { team, teams, dealer, settle };
    const own = sweepLength > 1 && !dealer ? settings : withExplicitSteps(settings);
    try {
      return await cluster.together(() => team.together(() => solveChecked(own, options, { ...provisions, ranks })));
    } catch (error) {
      if (!(error instanceof InputError && error.code === "too-large")) throw error;
      // A grid that is too large for these teams may fit larger ones.
      if (tries < choices.length) continue;
      if (!hindranceOf(settings) && error.message.includes("an engine"))
        error.message += ` Each rank has an engine of its own, so more than ${cluster.size} would help too.`;
      throw error;
    }
  }
}

function requireOneCase(communicator: Communicator, own: Identity): void {
  const [key] = differencesBetween(own, communicator.first(communicator.rank === 0 ? own : undefined) ?? own);
  if (key)
    throw new InputError(
      [],
      `The ranks were given cases that differ in ${key}. They solve one case together: give each the same.`,
    );
}

function hindranceOf({ wave, helmholtz, maxwell, poisson, modes, system, grid }: CaseSettings): Hindrance | undefined {
  const [name, method] = wave ? ["wave", wave.method] : ["helmholtz", helmholtz?.method];
  if (poisson) return { path: ["poisson"], solver: "the Poisson solver, multigrid," };
  if (modes) return { path: ["modes"], solver: "the solver of modes, EigenWave," };
  if (system) return { path: ["system"], solver: "Hermite's method, which solves a system," };
  if (method && method !== "explicit")
    return { path: [name, "method"], solver: `the method ${method}`, remedy: "Use explicit" };
  if ((grid?.order ?? 0) % 2 === 1)
    return { path: ["grid", "order"], solver: "the method hermite, of odd order,", remedy: "Use an even order" };
  if (helmholtz?.deflate) return { path: ["helmholtz", "deflate"], solver: "deflation", remedy: "Remove it" };
  if (maxwell?.method === "yee") return { path: ["maxwell", "method"], solver: "the method yee", remedy: "Remove it" };
  return undefined;
}

/** The numbers of teams to try in turn: the quickest, and then ever fewer. */
function teamCounts(ranks: number, solves: number, hindrance: Hindrance | undefined): number[] {
  if (hindrance && solves > 1) return [ranks];
  if (hindrance) {
    const { path, solver, remedy } = hindrance;
    const advice = remedy ? `${remedy}, or run without MPI.` : "Run without MPI; threads still help.";
    throw new InputError(path, `${solver} cannot be divided among ranks, as --mpi asks. ${advice}`);
  }
  const counts = range(Math.min(ranks, solves))
    .map((index) => index + 1)
    .filter((count) => ranks % count === 0);
  const timeOf = (count: number): number =>
    Math.ceil(solves / count) * count * (1 + doublingLoss * Math.log2(ranks / count));
  const best = counts.reduce((first, second) => (timeOf(second) <= timeOf(first) ? second : first));
  return counts.filter((count) => count <= best).reverse();
}

/** A solver that is left to choose its steps might take implicit ones. */
function withExplicitSteps(settings: CaseSettings): CaseSettings {
  const { wave, helmholtz } = settings;
  return {
    ...settings,
    ...(wave && { wave: { ...wave, method: "explicit" } }),
    ...(helmholtz && { helmholtz: { ...helmholtz, method: "explicit" } }),
  };
}
