// Finite differences for waves in a plane: published tables, observed orders and the echo of absorbing sides.
import { describe, expect, it } from "vitest";
import { echo, echoCases } from "../tests/support/open-plane.js";
import { corners, curvedWalls, ellipticalRoom, orders, varyingMedium } from "../tests/support/orders.js";
import { automaticAnnulus, diskMode, publishedTables } from "../tests/support/published.js";
import { expectOrder, recordOrder } from "./support/orders.js";
import { capitalised, listed, record, short } from "./support/record.js";

it.each(publishedTables)(
  "the published table of the $name at order $order",
  async ({ name, order, problem, resolutions, errors }) => {
    const study = await expectOrder(order, (j) => problem(order, j), resolutions);
    // Nothing is published at order 8, whose bounds are our own.
    record("published", `${capitalised(name)}, p = ${order}`, {
      Errors: listed(study.errors, order < 8 ? errors : []),
      "Observed order": study.order.toFixed(2),
    });
    study.errors.forEach((error, level) => expect(error).toBeLessThan(3 * errors[level]));
  },
);

it("the annulus on an automatic grid", async () => {
  const { errors, order } = await expectOrder(4, (j) => automaticAnnulus(4, j), [2, 4, 8, 16]);
  record("published", "Annulus on an automatic grid, p = 4", {
    Errors: listed(errors),
    "Observed order": order.toFixed(2),
  });
});

describe.each(orders)("order %i", (order) => {
  it("on a hard drum", () =>
    recordOrder(
      "orders",
      "A mode of a disk, Neumann",
      order,
      (j) => diskMode(order, j, "neumann"),
      order < 8 ? [2, 4, 8, 16] : [3, 4, 6, 8],
    ));

  describe.each(["dirichlet", "neumann", "robin"])("with %s walls", (type) => {
    const study = (name, ...rest) => recordOrder("orders", `${name}, ${capitalised(type)}`, order, ...rest);
    it("on circles", () => study("A plane wave between two circles", curvedWalls(order, type), [35, 70, 140]));
    it("on an ellipse", () => study("A plane wave in an ellipse", ellipticalRoom(order, type), [30, 60, 120]));
    it("through corners", () => study("A plane wave through a box's corners", corners(order, [type]), [20, 40, 80]));
    it("in a varying medium", () =>
      study("A forced wave in a disk of varying speed and density", varyingMedium(order, type, "disk"), [35, 50, 70]));
  });

  it.each(Object.entries(echoCases))("the echo of a %s", async (name, problem) => {
    const share = await echo(order, ...problem);
    record("echo", capitalised(name), { [`p = ${order}`]: short(share) });
    expect(share).toBeLessThan(1e-4);
  });
});
