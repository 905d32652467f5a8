// What the benchmarks solve, and the exact answers of the problems that the peers solve too.

/** Only `errorIn` loads it, so that it adds nothing to a measured process. */
let cephes;

export const box = (boundary, half = 1) => ({ shape: "box", min: [-half, -half], max: [half, half], boundary });
export const cube = (half) => ({
  shape: "box",
  min: [-half, -half, -half],
  max: [half, half, half],
  boundary: "dirichlet",
});
const circle = (rest) => ({ shape: "circle", center: [0, 0], radius: 0.5, ...rest });
const bodies = [
  { shape: "circle", center: [-0.4, 0.4], radius: 0.2, boundary: "dirichlet" },
  { shape: "ellipse", center: [0.45, 0.3], radii: [0.3, 0.18], angle: 40, boundary: "neumann" },
  {
    shape: "curve",
    x: "(0.25 + 0.03*cos(3*s))*cos(s)",
    y: "-0.45 + (0.25 + 0.03*cos(3*s))*sin(s)",
    boundary: "dirichlet",
  },
];

export const scenes = {
  empty: { domain: box("dirichlet") },
  cube: { domain: cube(1) },
  body: { domain: box("dirichlet"), bodies: [circle({ radius: 0.25, boundary: "dirichlet" })] },
  bodies: { domain: box("dirichlet"), bodies },
  open: { domain: box("absorbing"), bodies },
  disk: { domain: circle({ radius: 1, boundary: "dirichlet" }) },
};

export const wave = { initial: { u: "exp(-8*(x^2 + y^2))*cos(20*x)" } };

const range = (count) => Array.from({ length: count }, (_, index) => index);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (first, [c, d]) => times(first, [c, -d]).map((part) => part / (c * c + d * d));
const hankel = (order, x) => [cephes.jv(order, x), cephes.yv(order, x)];
const slope = (order, x) => hankel(order, x).map((part, which) => (order / x) * part - hankel(order + 1, x)[which]);

/** A unit plane wave along x, less what a cylinder takes of each order. `shareOf` gives that as a complex number. */
function scattered(omega, shareOf) {
  return ([x, y]) =>
    range(Math.ceil(omega / 2) + 22).reduce(
      (sum, order) => {
        const weight = (order ? 2 : 1) * Math.cos(order * Math.atan2(y, x));
        const turn = [Math.cos((order * Math.PI) / 2), Math.sin((order * Math.PI) / 2)];
        const term = times(times(turn, shareOf(order)), hankel(order, omega * Math.hypot(x, y)));
        return sum.map((part, which) => part - weight * term[which]);
      },
      [Math.cos(omega * x), Math.sin(omega * x)],
    );
}

const cylinderProbes = [
  [1.5, 0.2],
  [0, 1],
  [-1.2, 0.4],
  [1.1, -1.3],
];
const rodProbes = [
  [0.9, 0],
  [0, 0.8],
  [-0.8, 0.3],
  [0.6, -0.6],
];
const room = { width: 1.3, omega: 20, probe: [0.83, 0.86] };
const roomSources = range(100).map((source) => [0.2 + 0.1 * (source % 10), 0.15 + 0.035 * Math.floor(source / 10)]);

/** The field at the probe, as a sum of modes across the room. */
function inRoom([x, y]) {
  const terms = range(200).map((mode) => {
    const across = ((mode + 1) * Math.PI) / room.width;
    const rate = Math.sqrt(Math.abs(room.omega ** 2 - across ** 2));
    const shape = across < room.omega ? Math.sin : Math.sinh;
    const along = (shape(rate * y) * shape(rate * (1 - room.probe[1]))) / (rate * shape(rate));
    return (2 / room.width) * Math.sin(across * x) * Math.sin(across * room.probe[0]) * along;
  });
  return [terms.reduce((sum, term) => sum + term), 0];
}

/** `caseOf` takes a spacing, an order, the cells of a layer and a tolerance. `valuesOf` gives what `exact` does. */
export const races = {
  cylinder: {
    caseOf: (spacing, order, cells, tolerance) => ({
      domain: box({ type: "absorbing", cells }, 2),
      bodies: [circle({ boundary: "dirichlet" })],
      grid: { spacing, order },
      helmholtz: { omega: 30, incident: { direction: [1, 0] }, tolerance },
      probes: cylinderProbes,
    }),
    valuesOf: ({ probes }) => probes.map(({ u }) => u),
    exact: () => cylinderProbes.map(scattered(30, (order) => over([cephes.jv(order, 15), 0], hankel(order, 15)))),
  },
  rod: {
    caseOf: (spacing, order, cells, tolerance) => ({
      domain: box({ type: "absorbing", cells }, 1.1),
      bodies: [circle({ material: { epsilon: 2.25 } })],
      grid: { spacing, order },
      maxwell: { polarization: "Ez", omega: 6, incident: { direction: [1, 0] }, tolerance },
      probes: rodProbes,
    }),
    valuesOf: ({ probes }) => probes.map(({ Ez }) => Ez),
    exact: () =>
      rodProbes.map(
        scattered(6, (order) => {
          const [[inner], [innerSlope]] = [hankel(order, 4.5), slope(order, 4.5)];
          const misfit = hankel(order, 3).map(
            (part, which) => inner * slope(order, 3)[which] - 1.5 * innerSlope * part,
          );
          return over([misfit[0], 0], misfit);
        }),
      ),
  },
  room: {
    caseOf: (spacing, order, _cells, tolerance) => ({
      domain: { shape: "box", min: [0, 0], max: [room.width, 1], boundary: "dirichlet" },
      grid: { spacing, order },
      helmholtz: { omega: room.omega, excitations: roomSources.map((at) => ({ pointSources: [{ at }] })), tolerance },
      probes: [room.probe],
    }),
    valuesOf: ({ solutions }) => solutions.map(({ probes }) => probes[0].u),
    exact: () => roomSources.map(inRoom),
  },
  poisson: {
    caseOf: (spacing, order, _cells, tolerance) => ({
      domain: { shape: "box", min: [0, 0], max: [1, 1], boundary: "dirichlet" },
      grid: { spacing, order },
      poisson: { source: "50*exp(-50*((x - 0.4)^2 + (y - 0.6)^2))", tolerance },
      probes: [[0.5, 0.5]],
    }),
    valuesOf: ({ probes }) => [[probes[0].u, 0]],
  },
};

/** The same problem, with multigrid asked for. */
races.multigrid = {
  ...races.poisson,
  caseOf(...settings) {
    const { poisson, ...rest } = races.poisson.caseOf(...settings);
    return { ...rest, poisson: { ...poisson, multigrid: {} } };
  },
};

export async function errorIn(race, values) {
  cephes = await import("cephes");
  await cephes.compiled;
  const exact = races[race].exact();
  return Math.max(...values.map(([re, im], place) => Math.hypot(re - exact[place][0], im - exact[place][1])));
}
