// Every example, as `overset init` writes it.
import { expect, it } from "vitest";
import { scratchFolder } from "./support/command.js";
import { slow } from "./support/tiers.js";

it.each([
  "drum",
  "room",
  ...slow(
    "barrier",
    "bead",
    "capacitor",
    "components",
    "hermite",
    "hillside",
    "holes",
    "knife",
    "lens",
    "modes",
    "pulse",
    "response",
    "scatter",
  ),
])("%s runs with nothing to note", (name) => {
  const { overset, json } = scratchFolder();
  const isLong = ["holes", "knife"].includes(name);
  expect(overset("init", name).status).toBe(0);
  const { probes, notes } = json("run", `${name}.yaml`, ...(isLong ? ["--set", "wave.endTime=0.04"] : []));
  expect(notes).toEqual([]);
  expect(Math.max(...probes.map(({ u }) => Math.hypot(...[u].flat())))).toBeGreaterThan(1e-4);
});
