import { expect, it } from "vitest";
import { createEngine, createGrid, createPoissonSolver, predictMultigrid, solve } from "../src/index.js";
import { published } from "../tests/support/harmonic.js";
import { cycleRate, publishedRates, scenes, square } from "../tests/support/multigrid.js";
import { capitalised, fixed, listed, record, whole } from "./support/record.js";

it.each(publishedRates)(
  "the published row $cycle holds on 1024² cells",
  async ({ cycle, smoothing, twoGrid, rates }) => {
    const { smoothingFactor, twoGridFactor } = await predictMultigrid(cycle);
    const found = [];
    for (const kind of ["W", "V"])
      found.push((await cycleRate(square(1024), { multigrid: { ...cycle, cycle: kind } })).rate);
    record(
      "cycles",
      `Sweeps ${cycle.sweeps.join(" and ")}, ${cycle.galerkin ? "Galerkin, " : ""}relaxation ${cycle.relaxation}`,
      {
        "Two-grid factor": listed([twoGridFactor], [twoGrid], fixed(4)),
        "Rate of W": listed([found[0]], [rates.W], fixed(3)),
        "Rate of V": listed([found[1]], [rates.V], fixed(3)),
      },
    );
    expect(Math.abs(smoothingFactor / smoothing - 1)).toBeLessThan(0.03);
    expect(Math.abs(twoGridFactor / twoGrid - 1)).toBeLessThan(0.03);
    found.forEach((rate, place) => expect(rate).toBeLessThan(1.5 * Object.values(rates)[place]));
  },
);

const sizes = {
  "circle in a channel, built by hand": [144, 331, 1024, 2060],
  "circle in a channel": [144, 331, 1024, 2060],
  shapes: [120, 397, 1201, 2500],
};

it.each(Object.keys(sizes).flatMap((name) => [2, 4].map((order) => [name, order])))(
  "W[2,1] on %s at order %i is as fast at every size, with either wall",
  async (name, order) => {
    const [rates, lasts] = [[], []];
    for (const cells of sizes[name]) {
      const runs = [];
      for (const boundary of ["dirichlet", "neumann"]) runs.push(await cycleRate(scenes[name](cells, order, boundary)));
      rates.push(Math.max(...runs.map(({ rate }) => rate)));
      lasts.push(...runs.map(({ last }) => last));
    }
    record("rates", `${capitalised(name)}, p = ${order}`, {
      Rates: listed(rates, [], fixed(3)),
      "Slowest eighth cycle": Math.max(...lasts).toFixed(3),
    });
    expect(Math.max(...rates)).toBeLessThan(0.035);
  },
);

it.each([199, 307, 499, 600, 1021, 2579])(
  "order 4 around two bodies, %i cells across, takes few cycles and little memory",
  async (cells) => {
    const rows = [];
    for (const boundary of [{ type: "dirichlet", value: "cos(3*x)*sin(2*y)" }, "dirichlet", "neumann"]) {
      const [engine, grid] = [await createEngine(), await createGrid(scenes["two bodies"](cells, 4, boundary))];
      const solver = await createPoissonSolver(engine, grid, { source: "13*cos(3*x)*sin(2*y)" });
      const { iterations, residual, atRoundOff } = await solver.solve();
      const doubles = engine.peakBytes / 8 / grid.summary.points;
      engine.dispose();
      rows.push({ points: grid.summary.points, iterations, doubles });
      expect(iterations).toBeLessThanOrEqual(10);
      expect(residual <= 1e-10 || atRoundOff).toBe(true);
      // Below that size, the walls' and the overlaps' tables are too large a share.
      if (grid.summary.points > 3e5) expect(doubles).toBeLessThan(10);
    }
    record("multigrid-memory", String(cells), {
      Points: whole(rows[0].points),
      "Most cycles": Math.max(...rows.map(({ iterations }) => iterations)),
      "Doubles a point, Dirichlet": rows[0].doubles.toFixed(1),
      "Doubles a point, Neumann": rows[2].doubles.toFixed(1),
    });
  },
);

it("W2 with multigrid inside takes as many iterations as with exact steps, once no two modes coincide", async () => {
  const counts = [];
  for (const height of [1, 0.875]) {
    for (const cells of [64, 256, 512]) {
      const { domain, grid, helmholtz } = published.w2(cells);
      const input = { domain: { ...domain, max: [1, height] }, grid, helmholtz: { ...helmholtz, method: "implicit" } };
      counts.push((await solve(input)).iterations);
    }
  }
  record("iterations", "W2 on 64², 256² and 512² cells", { "With implicit steps": counts.slice(0, 3).join(", ") });
  record("iterations", "The same on a rectangle", { "With implicit steps": counts.slice(3).join(", ") });
  expect(Math.max(...counts.slice(3)) - Math.min(...counts.slice(3))).toBeLessThanOrEqual(2);
});
