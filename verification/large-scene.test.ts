// A hundred wavelengths and fifty soft, hard and absorbing cylinders, through the command, against the method of fundamental solutions.
import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { commandPath, scratchFolder } from "../tests/support/command.js";
import { circle, scatter, wallPoints } from "../tests/support/fundamental.js";
import { distance, openBox, randomBodies } from "../tests/support/scattering.js";
import { seededRandom } from "../tests/support/scenes.js";
import { record } from "./support/record.js";

const reportPeak = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

it("solves to 1e-3 in under 1 GiB", () => {
  const random = seededRandom(100);
  const [omega, direction] = [2 * Math.PI, [0.8, 0.6]];
  const bodies = randomBodies(random, [50, 50], 50, [1, 2], 3).map(({ center, size, shape }) =>
    circle(center, size, shape.boundary),
  );
  const anywhere = Array.from({ length: 3000 }, () => [0, 1].map(() => 100 * random() - 50));
  const probes = [
    ...anywhere.filter((point) => bodies.every(({ center, size }) => distance(point, center) > size)),
    ...bodies.flatMap((body) => wallPoints(body, 19)),
  ];
  const input = {
    domain: openBox(50),
    bodies: bodies.map(({ shape }) => shape),
    grid: { accuracy: 1e-3 },
    helmholtz: { omega, incident: { direction } },
    probes,
  };
  const { path } = scratchFolder(JSON.stringify(input));
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", reportPeak, commandPath, "run", path("case.yaml"), "--json"],
    { encoding: "utf8", maxBuffer: 1e8 },
  );
  const [result, mebibytes] = [JSON.parse(stdout), Number(stderr.trim().split("\n").at(-1)) / 1024];

  const exact = scatter(bodies, omega, { direction }, 6);
  const values = probes.map(exact.at);
  const amplitude = Math.max(...values.map((value) => Math.hypot(...value)));
  const error = Math.max(...values.map((value, probe) => distance(value, result.probes[probe].u))) / amplitude;
  const { grid, seconds, iterations, steps } = result;
  record("accuracy", "[100 wavelengths, with 50 cylinders](performance.md#helmholtz)", {
    "Accuracy asked for": "1e-3",
    Largest: (error / 1e-3).toFixed(2),
  });
  console.log(
    `Order ${grid.order}, ${grid.points} points, ${iterations} iterations, ${steps} steps, ${seconds.total.toFixed(0)} s, ${mebibytes.toFixed(0)} MiB`,
  );
  expect(bodies).toHaveLength(50);
  expect(error).toBeLessThan(1e-3);
  expect(mebibytes).toBeLessThan(1024);
});
