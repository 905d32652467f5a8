// Seeded scattering scenes, and the error of a solution of one against the method of fundamental solutions.
import { circle, ellipse, lobed, scatter, wallPoints } from "./fundamental.js";
import { seededRandom } from "./scenes.js";

export const distance = (first, second) => Math.hypot(first[0] - second[0], first[1] - second[1]);

export const openBox = (half, height = half) => ({
  shape: "box",
  min: [-half, -height],
  max: [half, height],
  boundary: "absorbing",
});

/** Soft, hard and absorbing circles, ellipses and lobed curves, between two sizes and at least `gap` apart. */
export function randomBodies(random, [half, height], count, [smallest, largest], gap) {
  const between = (least, most) => least + (most - least) * random();
  const bodies = [];
  for (let attempt = 0; attempt < 20_000 && bodies.length < count; attempt++) {
    const size = between(smallest, largest);
    const center = [half, height].map((limit) => between(-1, 1) * (limit - 1.15 * size - gap / 2));
    const boundary = [
      "dirichlet",
      "dirichlet",
      "neumann",
      "neumann",
      { type: "impedance", impedance: [between(0.5, 3), between(-1, 1)] },
    ][Math.floor(between(0, 5))];
    const body = [
      circle(center, size, boundary),
      ellipse(center, [size, size * between(0.5, 0.9)], between(0, 180), boundary),
      lobed(center, size, Math.floor(between(3, 6)), between(0.03, 0.1), between(0, 6), boundary),
    ][Math.floor(between(0, 3))];
    if (bodies.every((other) => distance(other.center, center) > other.size + body.size + gap)) bodies.push(body);
  }
  return bodies;
}

/** One to five bodies in a box some wavelengths wide. One scene in five has a point source in place of a plane wave. */
export function scatteringScene(seed, wavelengths, accuracy) {
  const random = seededRandom(1000 + seed);
  const [height, angle] = [0.55 + 0.45 * random(), 2 * Math.PI * random()];
  const bodies = randomBodies(random, [1, height], 1 + Math.floor(5 * random()), [0.12, 0.32], 0.2);
  const omega = Math.PI * wavelengths;
  let source;
  while (seed % 5 === 4 && (!source || bodies.some(({ center, size }) => distance(center, source) < size + 0.1)))
    source = [1.8 * random() - 0.9, (1.8 * random() - 0.9) * height];
  const direction = [Math.cos(angle), Math.sin(angle)];
  const drive = source ? { pointSources: [{ at: source }] } : { incident: { direction } };
  const input = {
    domain: openBox(1, height),
    bodies: bodies.map(({ shape }) => shape),
    grid: { accuracy },
    helmholtz: { omega, ...drive },
  };
  return { input, bodies, drive: source ? { source } : { direction } };
}

/** More sources are tried until the misfit is within two digits of those asked for. */
export function reference(bodies, omega, drive, digits) {
  let best = scatter(bodies, omega, drive, digits);
  for (let more = 3; more <= 12 && best.misfit > 10 ** (1.5 - digits); more += 3) {
    const next = scatter(bodies, omega, drive, digits + more);
    if (next.misfit < best.misfit) best = next;
  }
  return best;
}

/** The largest error over the largest amplitude, at points all over the box and on every wall. */
export function scatteringError({ input, bodies, drive }, field, { count = 2500, digits = 10 } = {}) {
  const { omega } = input.helmholtz;
  const exact = reference(bodies, omega, drive, digits);
  const { x, y, values } = field.raster({ width: Math.round(Math.sqrt(count)) | 1 });
  const inside = [...values.keys()]
    .filter((pixel) => !Number.isNaN(values[pixel]))
    .map((pixel) => [x[pixel % x.length], y[Math.floor(pixel / x.length)]]);
  const clearance = Math.min(Math.PI / omega, input.domain.max[0] / 4);
  const points = [...inside, ...bodies.flatMap((body) => wallPoints(body, 97))].filter(
    (point) => !drive.source || distance(point, drive.source) > clearance,
  );
  let [error, amplitude] = [0, 0];
  for (const point of points) {
    const value = exact.at(point);
    [error, amplitude] = [
      Math.max(error, distance(value, field.sample(point))),
      Math.max(amplitude, Math.hypot(...value)),
    ];
  }
  return { error: error / amplitude, misfit: exact.misfit / amplitude };
}
