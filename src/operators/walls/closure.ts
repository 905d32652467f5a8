// Ghost values from compatibility conditions. If B u = g on a wall, then B ∂_t^(2m) u = ∂_t^(2m) g, and the equation
// turns that into a condition in space alone:
//
//   B L^m u = ∂_t^(2m) g − Σ_{i<m} B L^i ∂_t^(2(m−1−i)) f = data m
//
// A scheme of order 2q takes m = 1 … q on a Dirichlet wall and m = 0 … q − 1 on any other. They are solved in stages.
// Stage k guesses ghost line k by extrapolation, then corrects lines 1 … k twice, all along the wall at once, with the
// conditions of order 2k. Solving exactly along the wall would be singular for tall cells; this is not.
import { inverse, Matrix } from "ml-matrix";
import { range } from "../../algebra/arrays.js";
import { differenceWeights } from "../../algebra/polynomials.js";
import type { Arena } from "../../runtime/arena.js";
import type { Pass } from "../interpolation.js";
import { PowerStencils } from "../powers.js";
import { typicalNode, undefinedStencil } from "../runs.js";
import { SparseRows } from "../sparse-rows.js";
import { type Face, sparseOf, type SparseStencil, type StencilAdder } from "./face.js";
import { addMass, correctionsWithMass } from "./stiff-robin.js";

/** A face whose data are kept at the end of each field, at `start + m · (number of nodes) + (place of the node)`. */
export interface DataSlots {
  readonly face: Face;
  readonly start: number;
  /** The number of powers m. */
  readonly powers: number;
}

export function dataPowers({ component, condition }: Face): number {
  return component.order / 2 + (condition.derivative === 0 ? 1 : 0);
}

/** Sets the values on a Dirichlet wall, to its data or to zero. */
export function addWallValues(rows: SparseRows, face: Face, slots: DataSlots | undefined): void {
  if (face.condition.derivative !== 0) return;
  face.indices.forEach((index, place) => {
    rows.startRow(face.component.offset + index);
    if (slots) rows.addEntry(slots.start + place, 1);
  });
}

/** At each node of a face in turn, what `prepare` makes of the stencils of B L^m. Nodes that are alike share that. */
export function forEachCondition<Prepared>(
  face: Face,
  prepare: (powers: PowerStencils, node: readonly number[]) => Prepared,
  visit: (prepared: Prepared, place: number, addStencil: StencilAdder) => void,
): void {
  const { condition, axis, end, component } = face;
  const powers = new PowerStencils(face.part.coefficients, component.order / 2);
  const known = new Map<number | undefined, Prepared>();
  const prepareAt = (node: readonly number[]): Prepared => {
    if (condition.derivative === 0) powers.visit(node);
    else powers.visitWall(node, axis, condition.value, end ? condition.derivative : -condition.derivative);
    return prepare(powers, node);
  };
  face.nodes.forEach((node, place) => {
    const key = face.likenessOf(node);
    let prepared = key === undefined ? undefined : known.get(key);
    if (!prepared)
      known.set(key, (prepared = prepareAt(face.axis > 0 ? typicalNode(face.part.coefficients, node) : node)));
    visit(prepared, place, face.adderAt(place));
  });
}

/** The ghost values of any number of faces that do not depend on one another. */
export class GhostRows {
  private readonly guesses: SparseRows[];
  private readonly corrections: SparseRows[];
  private readonly outermost = new SparseRows("set");
  private rounds = 2;

  constructor(private readonly reach: number) {
    this.guesses = range(reach).map(() => new SparseRows("set"));
    this.corrections = range(reach).map(() => new SparseRows("add"));
  }

  addCompatibility(face: Face, slots: DataSlots | undefined): void {
    const { component, nodes, outward } = face;
    const firstPower = face.condition.derivative === 0 ? 1 : 0;
    const differences = range(this.reach + 1).map((stage) => differenceWeights(2 * stage + 1));
    const prepare = (powers: PowerStencils, node: readonly number[]): Correction[][] =>
      range(this.reach).map((earlier) => {
        const stencils = range(earlier + 1).map((condition) => {
          const stencil = new Float64Array(powers.offsets.length);
          powers.addPower(firstPower + condition, earlier + 1, 1, stencil);
          if (addMass(face, node, condition, earlier + 1, stencil)) this.rounds = correctionsWithMass[this.reach - 1];
          return stencil;
        });
        return solveStage(face, node, stencils);
      });
    const extrapolate = (rows: SparseRows, ghost: number, difference: readonly number[]): void => {
      rows.startRow(ghost);
      for (let back = 1; back < difference.length; back++) rows.addEntry(ghost - back * outward, difference[back]);
    };
    forEachCondition(face, prepare, (stages, place, addStencil) => {
      const wall = component.offset + face.indices[place];
      for (let stage = 0; stage < stages.length; stage++) {
        extrapolate(this.guesses[stage], wall + (stage + 1) * outward, differences[stage + 1]);
        for (let line = 0; line <= stage; line++) {
          const { gains, stencil } = stages[stage][line];
          const rows = this.corrections[stage].startRow(wall + (line + 1) * outward);
          for (let condition = 0; slots && condition <= stage; condition++)
            rows.addEntry(slots.start + (firstPower + condition) * nodes.length + place, gains[condition]);
          addStencil(rows, stencil);
        }
      }
      // Only upwind dissipation reads the last line.
      extrapolate(this.outermost, wall + (this.reach + 1) * outward, differences[this.reach]);
    });
  }

  compile(arena: Arena): Pass[] {
    const rounds = arena.communicator.max(this.rounds);
    const stages = this.guesses.flatMap((guess, stage) => {
      const correction = this.corrections[stage].compileAbreast(arena);
      return [...guess.compileAbreast(arena), ...range(rounds).flatMap(() => correction)];
    });
    return [...stages, ...this.outermost.compileAbreast(arena)];
  }
}

/** What one ghost line gains: for a unit datum in each of a stage's conditions, and from the field. */
interface Correction {
  readonly gains: readonly number[];
  readonly stencil: SparseStencil;
}

/** The corrections of a stage's lines at one node, from the stencils of its conditions. */
function solveStage(face: Face, node: readonly number[], stencils: readonly Float64Array[]): Correction[] {
  const stage = stencils.length;
  // Each condition's response to raising a whole ghost line by 1. Powers differ hugely in size, so rows are scaled.
  const sizes = stencils.map(largestOf);
  if (!sizes.every((size) => size > 0 && size < Infinity)) throw undefinedStencil(face.component, node);
  const responses = stencils.map((stencil, condition) => {
    const response = range(stage).fill(0);
    for (let entry = 0; entry < stencil.length; entry++) {
      const line = face.lines[entry];
      if (line >= 1 && line <= stage) response[line - 1] += stencil[entry];
    }
    return response.map((sum) => sum / sizes[condition]);
  });
  return inverseOf(responses).map((row) => {
    const gains = row.map((gain, condition) => gain / sizes[condition]);
    const sum = new Float64Array(face.offsets.length);
    for (let condition = 0; condition < stage; condition++) {
      const stencil = stencils[condition];
      for (let entry = 0; entry < sum.length; entry++) sum[entry] -= gains[condition] * stencil[entry];
    }
    return { gains, stencil: sparseOf(sum) };
  });
}

/** It is not finite if any weight is not. */
function largestOf(stencil: Float64Array): number {
  let most = 0;
  for (let entry = 0; entry < stencil.length; entry++) most = Math.max(most, Math.abs(stencil[entry]));
  return most;
}

/** The smallest matrices are most of those met, and are inverted in closed form. */
function inverseOf(rows: number[][]): number[][] {
  if (rows.length === 1) return [[1 / rows[0][0]]];
  if (rows.length > 2) return inverse(new Matrix(rows)).to2DArray();
  const determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
  return [
    [rows[1][1] / determinant, -rows[0][1] / determinant],
    [-rows[1][0] / determinant, rows[0][0] / determinant],
  ];
}
