// Plane-wave scattering by smooth bodies with no grid at all, by the method of fundamental solutions: point sources
// inside each body, fitted to its wall's condition. The misfit between the collocation points bounds its error.
import * as cephes from "cephes";

await cephes.compiled;

/** H0 and H1 of the first kind, as [re, im, re, im]. */
export function hankels(x) {
  return [cephes.j0(x), cephes.y0(x), cephes.j1(x), cephes.y1(x)];
}

/** A body z(s) = center + Σ coefficient · e^(i n s), given as terms [n, re, im], at a complex parameter s + i depth. */
function trace({ center, terms }, s, depth = 0) {
  const point = { x: center[0], y: center[1], dx: 0, dy: 0 };
  for (const [n, re, im] of terms) {
    const [cosine, sine] = [Math.cos(n * s), Math.sin(n * s)].map((part) => part * Math.exp(-n * depth));
    const [x, y] = [re * cosine - im * sine, re * sine + im * cosine];
    Object.assign(point, { x: point.x + x, y: point.y + y, dx: point.dx - n * y, dy: point.dy + n * x });
  }
  return point;
}

/** Each shape has its entry in a case, its terms, and the depth at which its continuation stops being one-to-one. */
export function circle(center, radius, boundary) {
  return {
    shape: { shape: "circle", center, radius, boundary },
    center,
    terms: [[1, radius, 0]],
    limit: 1,
    size: radius,
  };
}

export function ellipse(center, [major, minor], angle, boundary) {
  const turn = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const terms = [1, -1].map((n) => [n, ...turn.map((part) => (part * (major + n * minor)) / 2)]);
  const limit = Math.min(1, Math.atanh(minor / major));
  return {
    shape: { shape: "ellipse", center, radii: [major, minor], angle, boundary },
    center,
    terms,
    limit,
    size: major,
  };
}

export function lobed(center, radius, lobes, depth, phase, boundary) {
  const r = `${radius}*(1 + ${depth}*cos(${lobes}*s + ${phase}))`;
  const shape = { shape: "curve", x: `${center[0]} + ${r}*cos(s)`, y: `${center[1]} + ${r}*sin(s)`, boundary };
  const side = (sign) => [
    1 + sign * lobes,
    ...[Math.cos(phase), sign * Math.sin(phase)].map((part) => (radius * depth * part) / 2),
  ];
  const limit = Math.min(1, Math.log(2 / (depth * (lobes - 1))) / lobes);
  return { shape, center, terms: [[1, radius, 0], side(1), side(-1)], limit, size: radius * (1 + depth) };
}

export function wallPoints(body, count) {
  return Array.from({ length: count }, (_, index) => trace(body, (2 * Math.PI * index) / count)).map(({ x, y }) => [
    x,
    y,
  ]);
}

/** Solves a dense complex system in place, by elimination with row pivoting. Each row is { re, im }, with the right side last. */
export function solveDense(rows) {
  const count = rows.length;
  const size = (row, column) => row.re[column] ** 2 + row.im[column] ** 2;
  for (let column = 0; column < count; column++) {
    let best = column;
    for (let row = column; row < count; row++) if (size(rows[row], column) > size(rows[best], column)) best = row;
    [rows[column], rows[best]] = [rows[best], rows[column]];
    const { re: a, im: b } = rows[column];
    for (let row = column + 1; row < count; row++) {
      const { re, im } = rows[row];
      if (re[column] === 0 && im[column] === 0) continue;
      const p = (re[column] * a[column] + im[column] * b[column]) / size(rows[column], column);
      const q = (im[column] * a[column] - re[column] * b[column]) / size(rows[column], column);
      for (let k = column; k <= count; k++) {
        re[k] -= p * a[k] - q * b[k];
        im[k] -= p * b[k] + q * a[k];
      }
    }
  }
  const [x, y] = [new Float64Array(count), new Float64Array(count)];
  for (let row = count - 1; row >= 0; row--) {
    const { re, im } = rows[row];
    let [p, q] = [re[count], im[count]];
    for (let k = row + 1; k < count; k++) {
      p -= re[k] * x[k] - im[k] * y[k];
      q -= re[k] * y[k] + im[k] * x[k];
    }
    x[row] = (p * re[row] + q * im[row]) / size(rows[row], row);
    y[row] = (q * re[row] - p * im[row]) / size(rows[row], row);
  }
  return [x, y];
}

/** The wall's condition, as weights of u (complex) and of its derivative out of the body, over k. */
function conditionOf({ boundary }) {
  if (boundary === "dirichlet") return [1, 0, 0];
  if (boundary === "neumann") return [0, 0, 1];
  const [re, im = 0] = [boundary.impedance ?? 1].flat();
  return [im / (re * re + im * im), re / (re * re + im * im), 1];
}

/**
 * The total field of a plane wave along `direction`, or of a unit point source at `source`. `digits` sets the number
 * of sources. Returns the field, its far field, and the largest misfit on the walls.
 */
export function scatter(bodies, k, { direction, source }, digits = 9) {
  const counts = bodies.map(({ size, limit }) => Math.ceil(2.6 * k * size + (3.6 * digits) / Math.min(0.55, limit)));
  const depths = bodies.map(({ limit }, index) => Math.min(0.75 * limit, (2.4 * digits) / counts[index]));
  const around = (shift, place) =>
    bodies.flatMap((body, index) =>
      Array.from({ length: counts[index] }, (_, step) =>
        place(body, (2 * Math.PI * (step + shift)) / counts[index], index),
      ),
    );
  const poles = around(0, (body, s, index) => trace(body, s, depths[index]));
  const wallsAt = (shift) =>
    around(shift, (body, s) => {
      const { x, y, dx, dy } = trace(body, s);
      return { x, y, nx: dy / Math.hypot(dx, dy), ny: -dx / Math.hypot(dx, dy), weights: conditionOf(body.shape) };
    });
  const ofPole = (pole, { x, y, nx, ny, weights: [a, b, slope] }) => {
    const distance = Math.hypot(x - pole.x, y - pole.y);
    const [j0, y0, j1, y1] = hankels(k * distance);
    const along = (-slope * ((x - pole.x) * nx + (y - pole.y) * ny)) / distance;
    return [a * j0 - b * y0 + along * j1, a * y0 + b * j0 + along * y1];
  };
  const ofIncident = (wall) => {
    if (source) {
      const [re, im] = ofPole({ x: source[0], y: source[1] }, wall);
      return [-im / 4, re / 4];
    }
    const [dx, dy] = direction.map((part) => part / Math.hypot(...direction));
    const [a, b] = [wall.weights[0], wall.weights[1] + wall.weights[2] * (dx * wall.nx + dy * wall.ny)];
    const phase = k * (dx * wall.x + dy * wall.y);
    return [a * Math.cos(phase) - b * Math.sin(phase), a * Math.sin(phase) + b * Math.cos(phase)];
  };
  const [re, im] = solveDense(
    wallsAt(0).map((wall) => {
      const entries = [...poles.map((pole) => ofPole(pole, wall)), ofIncident(wall).map((part) => -part)];
      return { re: Float64Array.from(entries, ([part]) => part), im: Float64Array.from(entries, ([, part]) => part) };
    }),
  );
  const combine = (start, term) =>
    poles.reduce(([p, q], pole, index) => {
      const [a, b] = term(pole);
      return [p + re[index] * a - im[index] * b, q + re[index] * b + im[index] * a];
    }, start);
  const total = (wall) => combine(ofIncident(wall), (pole) => ofPole(pole, wall));
  return {
    at: ([x, y]) => total({ x, y, nx: 0, ny: 0, weights: [1, 0, 0] }),
    farField(degrees) {
      const [cosine, sine] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
      return combine([0, 0], ({ x, y }) => {
        const phase = -k * (cosine * x + sine * y) - Math.PI / 4;
        return [Math.cos(phase), Math.sin(phase)].map((part) => part * Math.sqrt(2 / (Math.PI * k)));
      });
    },
    misfit: Math.max(0, ...wallsAt(0.5).map((wall) => Math.hypot(...total(wall)))),
  };
}
