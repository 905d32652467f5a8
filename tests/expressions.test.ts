import fc from "fast-check";
import { expect, it } from "vitest";
import { readExpression, toFormula } from "../src/case/expressions/formulas.js";
import { ExpressionError } from "../src/case/expressions/parse.js";

const read = async (text) => toFormula(await readExpression(text, { coordinates: ["x", "y"], time: true }), []);

function valueOf(formula, [x, y, time] = [3, 0.5, 2]) {
  const out = new Float64Array(1);
  formula.evaluate([Float64Array.of(x), Float64Array.of(y)], time, out);
  return out[0];
}

it.each([
  ["1+x^2", 10],
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["- x ** 2 + 1", -8],
  ["2^3^2", 512],
  ["2^-x", 0.125],
  ["2^-t^2", 1 / 16],
  ["-2^2^-1", -Math.SQRT2],
  ["2*x^2^1*3", 54],
  ["x - y - t", 0.5],
  ["x / y / t", 3],
  ["--x", 3],
  ["1.5e-1*x + 2E2 + .5 + 2.", 202.95],
  ["log10(100) + log2(8) + atan2(y, y)", 5 + Math.PI / 4],
  ["min(x, y, t) + max (x, t)", 3.5],
  ["(x > 1)*(y <= 0.4) + (t >= 2)", 1],
  ["Sin(PI/2) × 2 − 1", 1],
  ["besselj(0, 2.404825557695773) + besselj(2, x)", 0.4860912605858911],
  ["besselj(3, 4)", 0.4301714738756219],
  ["bessely(1, t)", -0.10703243154093754],
  ["erf(y) + erfc(y)", 1],
])("%s is %d", async (text, expected) => {
  expect(valueOf(await read(text))).toBeCloseTo(expected, 13);
});

it.each([
  ["sine(x)", /"sine" is not a known function. Did you mean "sin"/],
  ["z + 1", /"z" is not known here.*x, y, t, pi/],
  ["2x", /operator is missing/],
  ["(x)(y)", /operator is missing/],
  ["x +", /cannot be read/],
  ["sin(x", /never closed/],
  ["sin(x, y)", /takes 1 argument, not 2/],
  ["0,5", /decimal point/],
  ["0 < x < 1", /cannot be chained/],
  ["1/0", /is Infinity/],
  ["", /must be one expression/],
  ["x.constructor", /must be one expression/],
  ["constructor(1)", /not a known function/],
  [`${"(".repeat(5000)}x${")".repeat(5000)}`, /nested too deep/],
  [`${"-".repeat(19_000)}x`, /nested too deep/],
  [`x${"+x".repeat(20_000)}`, /characters long/],
])("faulty expression %# is refused", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

it("any text is either an expression or a clear error", async () => {
  const piece = fc.constantFrom(..."x y t 1 2.5 e + - * / ^ ( ) , sin( max( . [ ] ? : ' < pi".split(" "), " ");
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 10 }), async (pieces) => {
    const outcome = await read(pieces.join("")).then(valueOf, (error) => error);
    expect(typeof outcome === "number" || outcome instanceof ExpressionError).toBe(true);
  });
  await fc.assert(property, { seed: 3, numRuns: 2000 });
});

it.each([
  ["exp(-x^2)*sin(3*t)", 1],
  ["x*cos(t) - y*cos(t)/(1 + x) + 2", 2],
  ["sin(4*x + 3*y - 5*t)", 2],
  ["-cos(2*(x - t))*y/(1 + t)", 2],
])("%s separates into %i products of the same value", async (text, count) => {
  const formula = await read(text);
  const terms = formula.separate();
  expect(terms).toHaveLength(count);
  expect(terms.reduce((sum, { space, time }) => sum + valueOf(space, [3, 0.5, 0]) * time(2), 0)).toBeCloseTo(
    valueOf(formula),
    13,
  );
});

it.each(["exp(-(x - t)^2)", "sin(x*t)", "1/(x + t)"])("%s does not separate", async (text) => {
  expect((await read(text)).separate()).toBeUndefined();
});

it.each(["exp(-(x - 1)^2 - y^2)*t", "sin(y)", "x", `y${" + y*sin(x)".repeat(20)}`])(
  "%s has the same values along the rows of a lattice",
  async (text) => {
    const [formula, along] = [await read(text), new Float64Array(1500).map((_, place) => place / 700)];
    const [found, evaluateRow] = [new Float64Array(1400), formula.evaluate.onRows(along, 2)];
    for (const y of [0.3, -1]) {
      evaluateRow(Float64Array.of(NaN, y), 60, found);
      expect(found).toEqual(found.map((_, place) => valueOf(formula, [along[60 + place], y, 2])));
    }
  },
);
