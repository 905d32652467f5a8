import { describe, expect, it } from "vitest";
import { extent, range } from "../src/algebra/arrays.js";
import { outlineOf } from "../src/case/files/load.js";
import { boundsOf } from "../src/case/files/traced.js";
import { checkCase } from "../src/case/schema/case.js";
import { readPointList } from "../src/formats/readers/point-list.js";
import { decodeText } from "../src/formats/text.js";
import { CurvedWall } from "../src/geometry/curved-wall.js";
import { signedArea } from "../src/geometry/outlines/areas.js";
import { distanceToEdge } from "../src/geometry/outlines/through-points.js";
import { solve } from "../src/index.js";
import { nacaRows, utf8 } from "./support/file-writers.js";
import { slowIt } from "./support/tiers.js";

const joined = (rows, separator = " ") => rows.map((row) => row.join(separator)).join("\n");
const svg = (body, head = 'viewBox="0 0 10 10"') => `<svg xmlns="http://www.w3.org/2000/svg" ${head}>\n${body}\n</svg>`;

/** Each wall's samples, its points, its area and its bounds. */
async function load(file, text, more = {}, key = "bodies") {
  const shape = { shape: "outline", file, boundary: "dirichlet", ...more };
  const settings = await checkCase({ [key]: key === "bodies" ? [shape] : shape }, () => utf8(text));
  const { outer, holes, notes } = outlineOf(settings.domain ?? settings.bodies[0]);
  const walls = [...outer, ...holes].map((curve) => {
    const wall = new CurvedWall(curve, "outside", []);
    const points = range(2000)
      .map((step) => wall.at((wall.perimeter * step) / 2000, 0))
      .map(({ x, y }) => [x, y]);
    return {
      samples: wall.samples,
      points,
      area: Math.abs(signedArea(points)),
      bounds: Object.values(boundsOf(wall.samples.map(({ x, y }) => [x, y]))).flat(),
    };
  });
  return { ...walls[0], walls, note: notes[0] };
}

const distanceTo = (ring, point) =>
  Math.min(...ring.map((from, edge) => distanceToEdge(point, from, ring[(edge + 1) % ring.length])));
const closeTo = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

describe("a list of points", () => {
  const points = [[0, 0], [2.5, -0.25], [1250.5, 1.125], [0.5, 3]]; // prettier-ignore
  const commas = (text) => text.replaceAll(".", ",");
  const legacy = (text) => Buffer.from(text, "latin1");

  it.each([
    ["tabs and spaces", "0\t0\n2.5 -0.25\n1250.5\t1.125\n.5\t3."],
    ["semicolons and decimal commas", legacy(`Maße\r\nx [mm];y [mm]\r\n${commas(joined(points, ";"))}\r\n;\r\n`)],
    ["spaces and decimal commas", commas(joined(points))],
    ["UTF-16", Buffer.from(`\uFEFFx\ty\r${joined(points, "\t")}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(joined(points, ","), "utf16le").swap16()],
    ["quotes and thousands", '"X","Y"\n"0","0"\n"2,5","\u22120,25"\n"1.250,5","1,125"\n"0,5","3"'],
    [
      "an index, and y first",
      `,y,x\n${joined(
        points.map(([x, y], row) => [row, y, x]),
        ",",
      )}`,
    ],
    ["a commented header", `# y x\n${joined(points.map(([x, y]) => [y, x]))}`],
    [
      "labels and a total",
      `Part 7,,\n\n${joined(
        points.map((row, index) => [`P${index}`, ...row]),
        ",",
      )}\nTotal,9,9`,
    ],
    ["a constant z, a count and blank rows", `4\n${joined(points.map((row) => [...row, "0\n"]))}`],
    ["tuples", `[${points.map((row) => `(${row.join(", ")}),`).join("\n")}\n]`.slice(1)],
    ["Fortran's exponents, and prose", "0D0 0D0\n2.5D0 -2.5D-1\n1.2505D3 1.125D0\n5D-1 3D0\n\n10 20 are percent of it"],
  ])("is read with %s", (_, text) => {
    const { rows } = readPointList(decodeText(typeof text === "string" ? utf8(text) : text));
    expect(rows.map(({ values }) => values)).toEqual(points);
  });

  it.each([
    ["x,y\n0,0\n1,\n1,1\n0,1", /line 3: "1," lacks a number/],
    ["x,y\n#N/A,0\n1,0\n1,1\n0,1", /line 2: .* has "#N\/A" where/],
    ["0.0 ......\n1 0\n1 1\n0 1", /line 1: .* has "......" where/],
    ["0 0\n1 0\n1 1\n0 1\n0.5", /line 5: "0.5" lacks a number/],
    ["0,1,0,2\n0,5,0,1\n0,9,0,7\n0,2,0,9", /line 1: .*semicolons/],
    ["0;0\n1.250;0,5\n900;700,5", /line 2: .*may separate thousands/],
    ["0 0\n1 1\n1 0\n0 2", /line \d: the outline crosses itself at \(0.6667, 0.6667\)/],
    ["0 0\n1 1\n3 3", /on one line/],
    ["0,1\n3.0,0.0\n0.0,2.5\n-3.0,0.0", /line 1: .*may number the columns/],
  ])("is refused for fault %#, with its line", (text, message) => expect(load("a.csv", text)).rejects.toThrow(message));

  it.each([
    [48, 4],
    [400, 3],
    [3000, 3],
    [3000, 6],
  ])("of %d points and %d digits keeps the curvature of its ellipse", async (count, digits) => {
    const rows = range(count).map((step) =>
      [Math.cos, Math.sin].map((wave, axis) => (wave((-2 * Math.PI * step) / count) / (1 + axis / 2)).toFixed(digits)),
    );
    const { samples } = await load("A.CSV", joined(rows, ","));
    for (const { x, y, curvature } of samples) {
      expect(Math.abs(Math.hypot(x, 1.5 * y) - 1)).toBeLessThan(Math.max(2e-4, 10 ** -digits));
      expect(Math.abs(curvature / (2.25 / Math.hypot(x, 2.25 * y) ** 3) - 1)).toBeLessThan(0.05);
    }
  });

  it("loses noise that is within a given tolerance, and is refused at once if it is all corners", async () => {
    const radius = (step) => 1 + 0.001 * Math.sin(step * step);
    const text = joined(
      range(4000).map((step) => [Math.cos, Math.sin].map((wave) => radius(step) * wave((Math.PI * step) / 2000))),
    );
    const { samples } = await load("a.csv", text, { tolerance: 0.002 });
    for (const { curvature } of samples) expect(curvature).toBeCloseTo(1, 1);
    await expect(load("a.csv", text)).rejects.toThrow(/corners, and may have 1000.*tolerance/);
  });

  it("has its corners cut as arcs would, and is scaled, turned and moved", async () => {
    const placing = { scale: 2, angle: 90, offset: [10, 20], cornerRadius: 0.2 };
    const { area, bounds, note } = await load("a.txt", "0 0\n2 0\n2 1\n1 1\n1 3\n0 3", placing);
    expect(area).toBeCloseTo(16 - (4 - Math.PI) * 0.2 ** 2, 2);
    expect(bounds).toEqual(closeTo([4, 20, 10, 24], 1.7));
    expect(note).toMatch(/rounded to a radius of 0.2, which moves them by up to 0.083/);
  });
});

describe("an airfoil", () => {
  const rows = nacaRows({ camber: 0.04 });
  const [upper, lower] = [rows.slice(0, 41).reverse(), rows.slice(40)];
  const lednicer = `A wing\n41. 41.\n\n${joined(upper)}\n\n${joined(lower)}\n`;

  it("lies within its tolerance of its points, and keeps its chord", async () => {
    const { points, bounds, note } = await load("a.dat", joined(nacaRows({ camber: 0.04, isOpen: false })));
    const exact = nacaRows({ camber: 0.04, isOpen: false, count: 150, digits: 12 }).map((row) => row.map(Number));
    const errors = exact.map((point) => distanceTo(points, point));
    expect(Math.max(...errors.filter((_, index) => exact[index][0] < 0.95))).toBeLessThan(1e-4);
    expect(Math.max(...errors)).toBeLessThan(0.0012);
    expect(bounds[2]).toBeCloseTo(1, 3);
    expect(note).toMatch(/trailing edge is thickened by 0.001 .* within 0.0001/);
  });

  it.each([
    ["in Lednicer's order", lednicer, /Lednicer/],
    ["as two sides with no counts", joined([...upper, ...lower]), /Lednicer/],
    [
      "backwards, with titles and prose",
      `NACA 4512\n12 percent thick\n${joined(rows.toReversed())}\nBy A. N. Other, 1999`,
      /line 84 on is ignored/,
    ],
    ["from its nose", joined([...upper, ...lower.toReversed()]), /starts at its nose/],
    ["in percent", joined(rows.map((row) => row.map((value) => (100 * value).toFixed(4)))), /chord of 100 is scaled/],
    ["with a point twice", joined(rows.toSpliced(9, 0, rows[9])), /repeated point is dropped, from line 11/],
    ["with the sides of MSES's domain", `Wing\n-2.0 3.0 -2.5 3.5\n${joined(rows)}`, /open by 0.00252/],
  ])("is the same %s", async (_, text, repair) => {
    const [plain, other] = [await load("a.dat", joined(rows)), await load("A.DAT", text)];
    expect(
      extent(
        other.points.map((point, at) => Math.hypot(...point.map((value, axis) => value - plain.points[at][axis]))),
      )[1],
    ).toBeLessThan(1e-9);
    expect(other.note).toMatch(repair);
  });

  it("may have sides that its rounded digits make touch", async () => {
    const { bounds } = await load("a.dat", joined(nacaRows({ thickness: 0.06, isOpen: false, count: 150, digits: 4 })));
    expect(bounds).toEqual(closeTo([0, -0.03, 1, 0.03]));
  });

  it.each([
    [joined(rows.slice(0, 65)), /line 65: an airfoil must begin and end at its trailing edge.*cut short/],
    [lednicer.split("\n").slice(0, 70).join("\n"), /line 2: gives 41 and 41 points.*41 and 25 follow/],
    [joined(rows.with(77, [rows[77][0], 0.02])), /the outline crosses itself at \(0.9/],
    [joined(rows.with(80, [10000, 0])), /line 81 has x = 10000/],
  ])("is refused for fault %#", (text, message) => expect(load("a.dat", text)).rejects.toThrow(message));
});

describe("a drawing", () => {
  const disc = '<circle cx="5" cy="5" r="4"/>';
  const box = 'd="M1 1h4v2H1z"';

  it.each([
    ["arcs, with y turned up", '<path d="M1 3a2 2 0 0 0 4 0a2 1 0 00-4 0"/>', 3 * Math.PI, [1, 5, 5, 8]],
    ["a large arc of a turned ellipse", '<path d="M5 2A3 1 90 1 1 4 5A3 1 90 0 1 5 2z"/>', 3 * Math.PI, [4, 2, 6, 8]],
    ["parabolas, one of them short-hand", '<path d="M1 5Q3 1 5 5T9 5V9H1z"/>', 32, [1, 1, 9, 7]],
    [
      "nested transforms",
      '<g transform="translate(5,5) rotate(90)"><ellipse rx="1" ry="1" transform="scale(3 1)"/></g>',
      3 * Math.PI,
      [4, 2, 6, 8],
    ],
    [
      "a skewed rectangle",
      '<rect width="40%" height="2" rx="1" transform="skewX(45)"/>',
      4 + Math.PI,
      [2 - Math.SQRT2, 8, 4 + Math.SQRT2, 10],
    ],
    [
      "a symbol with a viewBox",
      `<defs><symbol id="a" viewBox="0 0 10 10">${disc}</symbol></defs><use href="#a" x="1" width="7" height="5"/>`,
      4 * Math.PI,
      [2.5, 5.5, 6.5, 9.5],
    ],
    [
      "style sheets and a backdrop",
      `<style>.a,.b{display:none} .c{fill:none}</style><rect width="10" height="10" fill="#eee"/><path class="b" ${box}/><path class="c" ${box}/>${disc}`,
      16 * Math.PI,
      [1, 1, 9, 9],
    ],
    ["shapes that overlap", `<path ${box}/><polygon points="2,2 4,2 4,6 2,6"/>`, 14, [1, 4, 5, 9]],
    ["a white shape on top", `${disc}<rect width="5" height="10" fill="#FFF"/>`, 8 * Math.PI, [5, 1, 9, 9]],
    [
      "loose lines",
      '<g fill="none" stroke="red"><line x1="1" y1="1" x2="5" y2="1"/><path d="M1 1V3"/><polyline points="1,3 5,3 5,1"/></g>',
      8,
      [1, 7, 5, 9],
    ],
  ])("gives the area of %s", async (_, body, area, bounds) => {
    const found = await load("A.SVG", svg(body), { cornerRadius: 0.02 });
    expect([found.walls.length, found.area]).toEqual([1, expect.closeTo(area, 1.7)]);
    expect(found.bounds).toEqual(closeTo(bounds, 1.3));
  });

  it("has holes by its fill rule, or where shapes lie within others", async () => {
    const twice = "M1 1H9V9H1zM4 4H6V6H4z";
    const counts = [];
    for (const body of [
      `<path d="${twice}"/>`,
      `<path fill-rule="evenodd" d="${twice}"/>`,
      `<circle cx="5" cy="5" r="1"/>${disc}`,
    ])
      counts.push((await load("a.svg", svg(body), {}, "domain")).walls.length);
    expect(counts).toEqual([1, 2, 2]);
    expect((await load("a.svg", svg(`<path fill-rule="evenodd" d="${twice}"/>`))).note).toMatch(
      /a hole within a body is left out/,
    );
  });

  it("may be Illustrator's", async () => {
    const head = '<?xml version="1.0"?>\n<!DOCTYPE svg [<!ENTITY st0 "display:none;">]>\n';
    const body = `<switch><foreignObject requiredExtensions="x"/><g>${disc}<path style="&st0;" ${box}/></g></switch>`;
    expect((await load("a.svg", head + svg(body, 'width="10px" height="10px"'))).area).toBeCloseTo(16 * Math.PI, 2);
  });

  it.each([
    [`${disc}\n<path d="M0 0L2 2V0L0 2z"/>`, /line 3: a path crosses itself at \(1, 9\)/],
    ['<path d="M0 0L2 2V0" fill="none" stroke="red"/>', /line 2: a line ends at \(2, 10\)/],
    ['<path d="M0 0L2 2V"/>', /line 2: <path> has faulty data/],
    [`<path ${box} transform="turn(3)"/>`, /has the transform "turn\(3\)"/],
    ['<g id="a"><use href="#a"/></g>', /past the limit/],
    ["<text>Hello</text>", /Convert text to paths/],
    ["<g>", /is not valid XML/],
    [`<style>#g circle{display:none}</style>${disc}`, /style rule "#g circle"/],
  ])("is refused for fault %#", (body, message) => expect(load("a.svg", svg(body))).rejects.toThrow(message));

  slowIt("bounds a region with the field of an annulus", async () => {
    const file = utf8(svg('<circle r="4"/><circle r="1.5" fill="white"/>', ""));
    const boundary = { type: "dirichlet", value: "hypot(x, y) < 0.7" };
    const domain = { shape: "outline", file, scale: 0.25, boundary };
    const { probes } = await solve({ domain, grid: { spacing: 0.025 }, poisson: {}, probes: [[0.3, 0.4]] });
    expect(probes[0].u).toBeCloseTo(Math.log(0.5) / Math.log(0.375), 4);
  });
});
