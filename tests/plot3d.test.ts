import { describe, expect, it } from "vitest";
import { readPlot3d } from "../src/formats/readers/plot3d.js";
import { blockMapping } from "../src/geometry/lattices/block-mapping.js";
import { converge, createGrid, solve } from "../src/index.js";
import { plot3dFile, tabulated, utf8 } from "./support/file-writers.js";
import { slowIt } from "./support/tiers.js";

const polar = (radius, turns) => [radius * Math.cos(2 * Math.PI * turns), radius * Math.sin(2 * Math.PI * turns)];
const ring = (round, out) => polar(0.3 * 1.8 ** out, round);
const nodesOf = (counts, at) =>
  counts.map((_, axis) => ({ counts, values: Float64Array.from(tabulated(counts, at), (node) => node[axis]) }));

describe("the reader", () => {
  const at = (i, j, k) => [i + 0.1 * j, j * j - 2, 0.5 * k + i];
  const encodings = [
    { type: "text" },
    ...["f4", "f8"].flatMap((type) =>
      [true, false].flatMap((isLittle) => [undefined, "i4", "i8"].map((marker) => ({ type, isLittle, marker }))),
    ),
  ];
  const layouts = [[[4, 9]], [[4, 9, 4]], [[5, 4, 1]], [[3, 5], [6, 2]], [[3, 4, 2], [2, 5, 3]]]; // prettier-ignore

  it.each(encodings)("tells every layout of %o", (encoding) => {
    for (const sizes of layouts) {
      for (const isCounted of sizes.length > 1 ? [true] : [true, false]) {
        for (const hasBlanks of [false, true]) {
          const { blocks } = readPlot3d(
            plot3dFile(
              sizes.map((counts) => ({ counts, at })),
              { ...encoding, isCounted, hasBlanks },
            ),
          );
          const stored = (...shares) => at(...shares).map(encoding.type === "f4" ? Math.fround : Number);
          expect(blocks.map((block) => block.read())).toEqual(
            sizes.map((counts) => ({ nodes: nodesOf(counts, stored), blanked: Number(hasBlanks) })),
          );
        }
      }
    }
  });

  it("reads Fortran's text, in UTF-16 too", () => {
    const text = "A title\r\n 2, 2\r\n 0.0D+00 1.0D+00 0. 1.\r\n2*-1.5 0.25E+01-0.1E+00\r\n";
    for (const bytes of [utf8(text), Buffer.from(`\uFEFF${text}`, "utf16le")])
      expect(
        readPlot3d(bytes)
          .blocks[0].read()
          .nodes.map(({ values }) => [...values]),
      ).toEqual([
        [0, 1, 0, 1],
        [-1.5, -1.5, 2.5, -0.1],
      ]);
  });

  it.each(encodings)("refuses %o when it is cut short", (encoding) => {
    const file = plot3dFile([{ counts: [7, 6, 5], at }], encoding);
    expect(() => readPlot3d(file.subarray(0, 0.9 * file.length))).toThrow(/7 × 6 × 5 nodes.*cut short/);
  });

  it("refuses a header that claims more than there is", () => {
    expect(() => readPlot3d(utf8("1\n2000 2000 2000\n0 1 2\n"))).toThrow(/2000 × 2000 × 2000.*cut short/);
    expect(() => readPlot3d(utf8("2000 2000 2000\n24000000000*0\n"))).toThrow(/may have \d+ as text/);
  });
});

describe("a block's spline", () => {
  const errorOf = (cells, order, [first, last], at = ring) => {
    const mapping = blockMapping(nodesOf([6 * cells + 1, cells + 1], at), [6 * cells, cells], [true, false], order);
    const out = new Float64Array(2);
    const errors = tabulated([41, 23], (round, share) => {
      const place = [6 * cells * (1.2 * round - 0.1), first + share * (last - first)];
      mapping.position(place, out);
      return Math.hypot(...ring(place[0] / (6 * cells), place[1] / cells).map((value, axis) => value - out[axis]));
    });
    return Math.max(...errors);
  };

  it.each([2, 4, 6])("is more accurate than the scheme of order %d, over a cut and past a side", (order) => {
    const errors = [9, 13].map((cells) => errorOf(cells, order, [-2, cells + 2]));
    expect(Math.log(errors[0] / errors[1]) / Math.log(13 / 9)).toBeGreaterThan(order + 1);
    expect(errorOf(13, 8, [0, 13])).toBeLessThan(1e-12);
  });

  it("does not fold past a side towards which its cells shrink fast", () => {
    const mapping = blockMapping(
      nodesOf([5, 11], (i, j) => [i, (1 + 10 * j) ** 2]),
      [4, 10],
      [],
      4,
    );
    const heights = tabulated([14], (share) => {
      const out = new Float64Array(2);
      mapping.position([2, 13 * share - 3], out);
      return out[1];
    });
    expect(heights).toEqual(heights.toSorted((first, second) => first - second));
  });

  it("does not magnify rounded digits past a side", () => {
    const rounded = (...shares) => ring(...shares).map((value) => Number(value.toFixed(6)));
    const cell = (0.54 * Math.log(1.8)) / 20;
    expect(errorOf(20, 8, [20, 25], rounded)).toBeLessThan(0.05 * cell);
  });
});

describe("a component", () => {
  const exact = "sin(5*(0.6*x + 0.8*y - t))";
  const wall = { type: "dirichlet", value: exact };
  const wave = { initial: { u: exact, ut: "-5*cos(5*(0.6*x + 0.8*y))" }, endTime: 0.3 };
  const background = (cells) => ({ shape: "box", min: [-1, -1], max: [1, 1], cells: [cells, cells], boundary: wall });
  const errorOf = async (components, order = 4) => {
    const { x, y, width, values } = (await solve({ components, grid: { order }, wave })).raster({ width: 60 });
    const errors = values.map(
      (value, at) => value - Math.sin(5 * (0.6 * x[at % width] + 0.8 * y[Math.floor(at / width)] - 0.3)),
    );
    return Math.max(...errors.filter(Number.isFinite).map(Math.abs));
  };

  it.each([
    [4, "f4"],
    [6, "f8"],
  ])("keeps order %d, from %s", async (order, type) => {
    const collar = (cells) => ({
      shape: "plot3d",
      file: plot3dFile([{ counts: [10 * cells + 1, cells + 1], at: ring }], { type }),
      jmin: wall,
    });
    const errors = [
      await errorOf([background(60), collar(10)], order),
      await errorOf([background(90), collar(15)], order),
    ];
    expect(Math.log(errors[0] / errors[1]) / Math.log(1.5)).toBeGreaterThan(order - 0.5);
  });

  it("is the same from blocks that are joined, whichever way they run, and from one plane of a solid block", async () => {
    const quarters = [
      { counts: [26, 11], at: (i, j) => ring(i / 4, j) },
      { counts: [26, 11], at: (i, j) => ring(0.75 - i / 4, 1 - j) },
      { counts: [11, 26], at: (j, i) => ring(0.25 + i / 4, j) },
      { counts: [26, 11], at: (i, j) => ring(1 - i / 4, j) },
    ];
    const slab = {
      counts: [2, 101, 11],
      at: (i, j, k) =>
        ring(j, k)
          .map((value) => 1000 * value)
          .toSpliced(1, 0, -i),
    };
    // Off centre, no two donors tie, which round-off would settle.
    const [errors, offset] = [[], [0.0113, 0.0171]];
    for (const settings of [
      { file: plot3dFile([{ counts: [101, 11], at: ring }]), jmin: wall },
      { file: plot3dFile(quarters), jmin: wall },
      { file: plot3dFile([slab]), scale: 0.001, kmin: wall },
    ])
      errors.push(await errorOf([background(60), { shape: "plot3d", offset, ...settings }]));
    for (const error of errors) expect(error / errors[0]).toBeCloseTo(1, 4);
  });

  it("may merely touch its neighbours", async () => {
    const file = plot3dFile([0, 1].map((half) => ({ counts: [41, 11], at: (i, j) => ring((i + half) / 2, j) })));
    expect(
      await errorOf([1, 2].map((block) => ({ shape: "plot3d", file, block, jmin: wall, jmax: wall }))),
    ).toBeLessThan(1e-4);
  });

  it("is refined by converge", async () => {
    const components = [{ shape: "plot3d", file: "ring.xyz", boundary: wall }];
    const readFile = () => plot3dFile([{ counts: [61, 9], at: ring }]);
    expect((await converge({ components, wave }, { readFile })).observedOrder).toBeGreaterThan(3.5);
  });

  const arc = { counts: [21, 9], at: (i, j) => ring(i / 2, j) };
  it.each([
    [[arc], { block: 0 }, /block: must be a number from 1 to 1/],
    [[arc, { ...arc, at: (i, j) => [i, j] }], {}, /block 2 of the 2 .* does not share a whole side/],
    [[arc], { imin: "periodic", imax: "periodic" }, /nodes at imax do not repeat those at imin/],
    [[arc], { kmin: "neumann" }, /kmin: is no side/],
    [[arc], { cells: [9, 9, 9] }, /cells: must have 2 counts/],
    [[{ ...arc, at: (i, j) => polar(j, i / 4) }], {}, /i = 2, j = 1 is the same as the one before it/],
    [[{ ...arc, at: (i, j) => [Math.sin(3 * i), j] }], {}, /folds or collapses/],
    [[{ counts: [9, 9, 1], at: (i, j) => [i, j, i * j] }], {}, /is a surface in space/],
  ])("refuses fault %#", async (blocks, more, message) => {
    const components = [{ shape: "plot3d", file: plot3dFile(blocks), boundary: "dirichlet", ...more }];
    await expect(createGrid({ components })).rejects.toThrow(message);
  });
});

describe("in three dimensions", () => {
  const exact = "exp(x)*sin(0.6*y + 0.8*z)";
  const boundary = { type: "dirichlet", value: exact };
  const tube = (round, out, along) => [...ring(round, out), 0.5 * along];
  const sides = (across, along) => ({
    [`${across}min`]: boundary,
    [`${along}min`]: boundary,
    [`${along}max`]: boundary,
  });
  const formulas = {
    x: "0.3*1.8^s*cos(2*pi*r)",
    y: "0.3*1.8^s*sin(2*pi*r)",
    z: "0.5*t",
    rmin: "periodic",
    rmax: "periodic",
  };

  slowIt("a block round a post gives the field of its formulas", async () => {
    const box = { shape: "box", min: [-0.8, -0.8, 0], max: [0.8, 0.8, 0.5], cells: [32, 32, 8], boundary };
    const probes = [[0.35, 0.1, 0.2], [-0.6, 0.5, 0.3]]; // prettier-ignore
    const values = [];
    for (const collar of [
      { shape: "plot3d", file: plot3dFile([{ counts: [49, 7, 9], at: tube }]), ...sides("j", "k") },
      { shape: "mapping", cells: [48, 6, 8], ...formulas, ...sides("s", "t") },
    ]) {
      const result = await solve({ components: [box, collar], grid: { order: 2 }, poisson: {}, probes });
      values.push(result.probes.map(({ u }) => u));
    }
    probes.forEach(([x, y, z], probe) => {
      expect(values[0][probe]).toBeCloseTo(Math.exp(x) * Math.sin(0.6 * y + 0.8 * z), 3);
      expect(values[0][probe]).toBeCloseTo(values[1][probe], 6);
    });
  });

  it("no plane component may stand beside a solid one", async () => {
    const components = [
      { shape: "mapping", cells: [9, 9, 9], ...formulas },
      { shape: "mapping", cells: [9, 9], x: "r", y: "s" },
    ];
    await expect(createGrid({ components })).rejects.toThrow(/components\[1\]: has 2 dimensions/);
    await expect(createGrid({ components: [{ ...components[1], y: "s + t" }] })).rejects.toThrow(/y: uses t/);
  });
});
