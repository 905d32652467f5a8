// Writes the loop of a constant stencil over runs, in SIMD.
//
// Instructions are the cost. So each row of a stencil is loaded once, added to its mirror images, and kept in registers for
// as long as some output needs it. A distance along x that is no whole number of vectors takes one shuffle, of all the rows
// at that distance weighted together. Terms of one weight are added before they are multiplied. A turn of the loop takes
// several vectors, at constant offsets from one address for each row.
//
// An alternating loop has outputs at every second point. Its rows are split into the points that are an even and an odd
// number of steps from those, and a distance along x is then half as many places in one of the two.
import { mirrorImages, range } from "./shapes.mjs";

export const double = { type: "f64", vector: "f64x2", lanes: 2, shift: 3, suffix: "" };
export const single = { type: "f32", vector: "f32x4", lanes: 4, shift: 2, suffix: "Single" };

/** In pairs, so that the additions need not wait for one another. */
export function sumOf(format, terms) {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  return `${format.vector}.add(${sumOf(format, terms.slice(0, half))}, ${sumOf(format, terms.slice(half))})`;
}

/** Values that the loop works out once for each vector along a run. A place counts vectors from the output's. */
class Series {
  newest = -Infinity;
  oldest = Infinity;

  /** `formula` gives the value at a place, from a way to read other series and one to load. */
  constructor(name, formula) {
    Object.assign(this, { name, formula });
  }

  at(place) {
    return `${this.name}_${place - this.oldest}`;
  }

  need(place) {
    [this.newest, this.oldest] = [Math.max(this.newest, place), Math.min(this.oldest, place)];
    return "";
  }

  /** The places of the values that are carried from one vector to the next. */
  get carried() {
    return range(this.newest - this.oldest).map((age) => this.oldest + age);
  }
}

/** A stencil's series, each after those that it reads, and the formula of its output. */
function plan({ offsets, reach }, { format, isIsotropic, alternates }) {
  const { vector, type, lanes } = format;
  const likeness = (steps) => (isIsotropic ? steps.toSorted() : steps).join("");
  const weightOf = (offset) => offsets.findIndex((other) => likeness(other) === likeness(offset));
  const [series, addresses] = [new Map(), []];
  const define = (name, formula) => series.get(name) ?? series.set(name, new Series(name, formula)).get(name);

  const rows = offsets.filter(([x]) => x === 0).map((offset) => offset.slice(1));
  const kinds = rows.filter((row, index) => rows.findIndex((other) => likeness(other) === likeness(row)) === index);
  for (const kind of kinds) {
    const images = rows
      .filter((row) => likeness(row) === likeness(kind))
      .flatMap((row) => mirrorImages([0, ...row], ["", " * rowBytes", " * planeBytes"]))
      .map((shift) => addresses.push(shift) - 1);
    for (const parity of alternates ? [0, 1] : [""])
      define(`row${kind.join("")}${parity}`, (place, _read, load) =>
        sumOf(
          format,
          images.map((image) => load(image, place, parity)),
        ),
      );
  }

  /** A term is [the index of its weight, or −1 for none, series, place]. */
  const weighted = (terms, read) =>
    [...new Set(terms.map(([weight]) => weight))].map((weight) => {
      const sum = sumOf(
        format,
        terms.filter(([own]) => own === weight).map(([, source, place]) => read(source, place)),
      );
      return weight < 0 ? sum : `${vector}.mul(weight${weight}, ${sum})`;
    });
  const shifted = (source, points) => {
    const lane = ((points % lanes) + lanes) % lanes;
    const order = range(lanes).map((place) => place + lane);
    const shuffle = (place, read) =>
      `v128.shuffle<${type}>(${read(source, place)}, ${read(source, place + 1)}, ${order})`;
    return [lane ? define(`${source.name}Lane${lane}`, shuffle) : source, Math.floor(points / lanes)];
  };
  const terms = range(reach + 1).flatMap((distance) => {
    let sources = kinds
      .filter((kind) => offsets.some((offset) => offset.join() === [distance, ...kind].join()))
      .map((kind) => [
        weightOf([distance, ...kind]),
        series.get(`row${kind.join("")}${alternates ? distance % 2 : ""}`),
      ]);
    const sides = (distance ? [-distance, distance] : [0]).map((points) =>
      alternates ? Math.floor(points / 2) : points,
    );
    if (sources.length > 1 && sides.some((points) => points % lanes)) {
      const parts = sources;
      const column = (place, read) =>
        sumOf(
          format,
          weighted(
            parts.map((part) => [...part, place]),
            read,
          ),
        );
      sources = [[-1, define(`column${distance}`, column)]];
    }
    return sides.flatMap((points) => sources.map(([weight, source]) => [weight, ...shifted(source, points)]));
  });

  const need = (source, place) => source.need(place);
  weighted(terms, need);
  const isUsed = (one) => one.newest >= one.oldest;
  for (const one of [...series.values()].reverse()) if (isUsed(one)) one.formula(one.newest, need, () => "");
  return {
    series: [...series.values()].filter(isUsed),
    addresses,
    weights: [...new Set(offsets.map(weightOf))],
    output(read, join) {
      const [first, ...rest] = weighted(terms, read);
      return sumOf(format, [...rest, join(first)]);
    },
  };
}

/**
 * `arrays` are used at the output's own point, where the source has `centre`. `finish` gives the lines that end a vector's
 * work. It gets the ways to load and store those arrays, whether this is the first vector of a turn, and `stencil(join)`: the
 * stencil's sum, with `join` applied to its first term. `weightOf` turns a weight into the one that is used. A loop
 * that `alternates` is of doubles, has no `centre`, and skips a first point if `beforeRun` sets `skipped` to 1.
 */
export function simdLoop(
  stencil,
  { format, isIsotropic, alternates, mostTurn, arrays, finish, beforeRun = "", weightOf = (value) => value },
) {
  const { type, vector, lanes, shift } = format;
  const { series, addresses, weights, output } = plan(stencil, { format, isIsotropic, alternates });
  const span = alternates ? 2 : 1;
  const turn = Math.min(mostTurn, addresses.length <= 5 ? 8 : addresses.length <= 13 ? 4 : 2);
  const carried = (source, place) => source.at(place);
  const pointers = [
    ...addresses.map((text, image) => `const at${image} = at${text};`),
    ...arrays.map((array) => `const ${array}At = at + ${array}Shift;`),
  ];
  const bytesOn = (address, bytes, ...rest) =>
    (bytes < 0 ? [`${address} - ${-bytes}`, ...rest] : [address, ...rest, bytes]).join(", ");
  const loadFrom = (address, place, parity = 0) => {
    if (!alternates) return `v128.load(${bytesOn(address, 16 * place)})`;
    const bytes = 32 * place + 8 * parity;
    return `v128.load64_lane(${bytesOn(address, bytes + 16, `v128.load64_zero(${bytesOn(address, bytes)})`, 1)})`;
  };
  const loadAt = (image, place, parity) => loadFrom(`at${image}`, place, parity);
  const afresh = (source, place) => source.formula(place, afresh, loadAt);

  const advance = (step, access) => [
    "{",
    ...series.map(
      (one) =>
        `  const ${one.at(one.newest)} = ${one.formula(one.newest, carried, (image, place, parity) => loadAt(image, place + step, parity))};`,
    ),
    ...(alternates ? [] : [`  const centre = ${series[0].at(0)};`]),
    ...finish({ ...access, stencil: (join) => output(carried, join), isFirst: step === 0 }).map((line) => `  ${line}`),
    ...series.flatMap((one) => one.carried.map((place) => `  ${one.at(place)} = ${one.at(place + 1)};`)),
    "}",
  ];
  const loadArray = (step) => (array) => loadFrom(`${array}At`, step);
  const whole = (step) => ({
    load: loadArray(step),
    store: (array, value) =>
      alternates
        ? [0, 1].map((lane) => `v128.store64_lane(${array}At, ${value}, ${lane}, ${32 * step + 16 * lane});`).join(" ")
        : `v128.store(${array}At, ${value}, ${16 * step});`,
    used: (value) => value,
  });
  const part = {
    load: loadArray(0),
    store: (array, value) => `inline.always(storePart<${type}>(${array}At, ${value}, rest));`,
    used: (value) => `inline.always(firstLanes<${type}>(${value}, rest))`,
  };
  const body = (lines) => [...pointers, ...lines].join("\n      ");
  const variables = series.flatMap((one) => one.carried.map((place) => [one.at(place), afresh(one, place)]));
  const weightLines = weights.map(
    (index) =>
      `const weight${index} = ${vector}.splat(<${type}>(${weightOf(`load<f64>(weights, ${8 * index})`, index)}));`,
  );
  return `${weightLines.join("\n  ")}
  const rowBytes = <usize>rowStride << ${shift}, planeBytes = <usize>planeStride << ${shift};
  const ${arrays.map((array) => `${array}Shift = ${array} - source`).join(", ")};
  for (let run = runs; run < runs + (<usize>runCount << 3); run += 8) {
    ${beforeRun}
    let at = source + (load<usize>(run)${alternates ? " + skipped" : ""} << ${shift});
    const length = load<usize>(run, 4)${alternates ? " + 1 - skipped >> 1" : ""}, rest = length % ${lanes};
    const turnsEnd = at + length / ${lanes * turn} * ${16 * span * turn}, end = at + length / ${lanes} * ${16 * span};
    let ${variables.map(([name]) => `${name}: v128`).join(", ")};
    {
      ${body(variables.map(([name, value]) => `${name} = ${value};`))}
    }
    for (; at != turnsEnd; at += ${16 * span * turn}) {
      ${body(range(turn).flatMap((step) => advance(step, whole(step))))}
    }
    for (; at != end; at += ${16 * span}) {
      ${body(advance(0, whole(0)))}
    }
    if (rest) {
      ${body(advance(0, part))}
    }
  }`;
}
