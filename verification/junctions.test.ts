import { expect, it } from "vitest";
import { refinementStudy } from "../tests/support/exact.js";
import { halfBuried, hillside, junctionKinds, levelGroundError } from "../tests/support/junctions.js";
import { expectDecay, roughRun } from "../tests/support/rough.js";
import { capitalised, record, short } from "./support/record.js";

const types = ["dirichlet", "neumann"];
const each = (orders) => orders.flatMap((order) => types.map((type) => [order, type]));

it.each(each([2, 4, 6, 8]))("order %i holds at corners and on a hillside, on a %s floor", async (order, type) => {
  for (const [name, problem] of Object.entries({
    "A half-buried circle": halfBuried,
    "A periodic hillside": hillside,
  })) {
    const study = await refinementStudy(problem(order, type), [1, 1.4, 2]);
    record("junction-orders", `${name}, on a ${capitalised(type)} floor`, { [`p = ${order}`]: study.order.toFixed(1) });
    expect(study.order).toBeGreaterThan(order - 0.5);
  }
});

it.each(types)("a level %s ground that leaves through the layers keeps an accuracy", async (type) => {
  const accuracies = [1e-3, 1e-5];
  const errors = [];
  for (const accuracy of accuracies) errors.push(await levelGroundError(type, { accuracy }));
  record("ground", capitalised(type), { "Asked for 1e-3": short(errors[0]), "Asked for 1e-5": short(errors[1]) });
  errors.forEach((error, index) => expect(error).toBeLessThan(accuracies[index]));
});

it.each(Object.keys(junctionKinds).flatMap((name) => [2, 4, 6, 8].map((order) => [name, order])))(
  "rough data decay for 10,000 steps beside %s at order %i",
  async (name, order) => {
    const scene = { ...junctionKinds[name]("neumann", "neumann"), grid: { spacing: 0.05, order } };
    const history = await roughRun(scene, 10_000, 5, { method: "explicit" });
    record("junction-noise", capitalised(name), {
      [`p = ${order}`]: short(history.energies.at(-1) / history.energies[0]),
    });
    expectDecay(history);
  },
);
