// Every example, as `overset init` writes it. `npm run verify` holds `nanowire`, `coated` and the inverse problem to their answers.
import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { scratchFolder } from "./support/command.js";
import { slow } from "./support/tiers.js";

/** The long ones are cut short. */
const shortenings = {
  coated: ["maxwell.endTime=5", "grid.order=2", "domain.boundary.cells=16"],
  holes: ["wave.endTime=0.04"],
  knife: ["wave.endTime=0.04"],
  laser: ["maxwell.endTime=8", "maxwell.resonances="],
  nanowire: ["maxwell.endTime=1.5e-14"],
  response: ["helmholtz.omega.count=11"],
};

/** Any other has nothing to note. */
const notes = {
  coated: [/cut short/],
  nanowire: [/cut short/],
  shot: [/samples/],
  wing: [/rounded to a radius/],
};

const names = readdirSync("examples").flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);

it.each(["drum", ...slow(...names.filter((name) => name !== "drum"))])(
  "%s runs, and its probes hear something",
  (name) => {
    const { overset, json } = scratchFolder();
    expect(overset("init", name).status).toBe(0);
    const result = json("run", `${name}.yaml`, ...(shortenings[name] ?? []).flatMap((change) => ["--set", change]));
    expect(result.notes).toEqual((notes[name] ?? []).map((note) => expect.stringMatching(note)));
    const readings = result.probes.flatMap((probe) => Object.values({ ...probe, at: [], populations: [] }).flat());
    // The shot is a unit source in rock, whose field goes as 1/c².
    expect(Math.max(...readings.map(Math.abs))).toBeGreaterThan(name === "shot" ? 1e-10 : 1e-4);
  },
);
