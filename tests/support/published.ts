// Tables from Henshaw, "CgWave: Composite Grid Wave Equation Solver": largest errors with c = 1, a CFL of 0.9 and a spacing of 1/(10j).
import { boxFor, planeWave, startFrom } from "./exact.js";

const travelling = planeWave(2 * Math.PI, 0);
const [radius, cosine] = ["hypot(x, y)", "cos(atan2(y, x))"];
const circle = (size, boundary) => ({ shape: "circle", center: [0, 0], radius: size, boundary });

function standing(shape, wavenumber) {
  return startFrom({ u: `${shape}*${cosine}*cos(${wavenumber}*t)`, ut: 0 }, 0.65);
}

/** J₁(kr) cos θ in the unit disk. */
export function diskMode(order, j, boundary = "dirichlet") {
  const wavenumber = boundary === "dirichlet" ? 7.015586669815619 : 8.536316366346286;
  return {
    domain: circle(1, boundary),
    grid: { spacing: 0.1 / j, order },
    ...standing(`besselj(1, ${wavenumber}*${radius})`, wavenumber),
  };
}

function annulusSolution() {
  const wavenumber = 12.62469902074653;
  const [first, second] = ["besselj", "bessely"].map((name) => `${name}(1, ${wavenumber})`);
  const shape = `(${second}*besselj(1, ${wavenumber}*${radius}) - ${first}*bessely(1, ${wavenumber}*${radius}))/hypot(${first}, ${second})`;
  return standing(shape, wavenumber);
}

/**
 * The table comes from one polar grid, whose cell counts it does not give. This one is the coarsest with no cell
 * larger than the spacing and none taller than wide.
 */
function polarAnnulus(order, j) {
  const cells = [Math.ceil(20 * Math.PI * j), 10 * j];
  const ring = { shape: "annulus", center: [0, 0], radii: [0.5, 1], cells, inner: "dirichlet", outer: "dirichlet" };
  return { components: [ring], grid: { order }, ...annulusSolution() };
}

/** The same mode on an automatic grid. */
export function automaticAnnulus(order, j) {
  return {
    domain: circle(1, "dirichlet"),
    bodies: [circle(0.5, "dirichlet")],
    grid: { spacing: 0.1 / j, order },
    ...annulusSolution(),
  };
}

function square(order, cells) {
  return {
    domain: boxFor(["dirichlet"], travelling, [0, 0], [1, 1]),
    grid: { spacing: 1 / cells, order },
    ...startFrom(travelling, 0.5, { dissipation: 0 }),
  };
}

function cylinder(order, j) {
  return {
    domain: boxFor(["dirichlet"], travelling, [-2, -2], [2, 2]),
    bodies: [circle(0.5, { type: "dirichlet", value: travelling.u })],
    grid: { spacing: 0.1 / j, order },
    ...startFrom(travelling, 0.5, { dissipation: 0 }),
  };
}

const doubling = [2, 4, 8, 16];

export const publishedTables = [
  { name: "square", problem: square, order: 2, resolutions: [32, 64, 128], errors: [3.0e-3, 7.4e-4, 1.9e-4] },
  { name: "square", problem: square, order: 4, resolutions: [32, 64, 128], errors: [2.9e-5, 1.4e-6, 7.3e-8] },
  { name: "cylinder", problem: cylinder, order: 2, resolutions: doubling, errors: [1.1e-2, 2.6e-3, 6.2e-4, 1.5e-4] },
  { name: "cylinder", problem: cylinder, order: 4, resolutions: doubling, errors: [2.7e-4, 1.3e-5, 5.9e-7, 3.0e-8] },
  { name: "disk", problem: diskMode, order: 2, resolutions: doubling, errors: [6.0e-3, 1.3e-3, 3.0e-4, 7.0e-5] },
  { name: "disk", problem: diskMode, order: 4, resolutions: doubling, errors: [8.3e-5, 4.6e-6, 2.5e-7, 1.5e-8] },
  { name: "disk", problem: diskMode, order: 6, resolutions: doubling, errors: [2.2e-6, 3.2e-8, 4.6e-10, 7.0e-12] },
  // No order-8 table is published. These come from an independent prototype of the same scheme.
  { name: "disk", problem: diskMode, order: 8, resolutions: [3, 6], errors: [1.4e-9, 3.9e-12] },
  { name: "annulus", problem: polarAnnulus, order: 4, resolutions: doubling, errors: [3.6e-4, 1.8e-5, 9.3e-7, 5.2e-8] },
];
