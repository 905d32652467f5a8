// Hermite–Taylor steps for q_t = Σ_a A_a ∂_a q, after Chen, "Numerical and analytical studies of electromagnetic waves".
// The series Q(s) = (δ/s) Σ_a A_a ∂_a Q(s − 1) is summed until it ends.
//
// Where degrees adapt, a cell interpolates at the least degree of its corners along each axis, and a node keeps the degrees
// whose coefficients exceed a tolerance.
import { largest, range } from "../../../algebra/arrays.js";
import type { Rows } from "../../../algebra/monomials.js";
import { VectorAlgebra } from "../../../algebra/vectors.js";
import type { Formula } from "../../../geometry/formula.js";
import type { Component } from "../../../grid/component.js";
import { cornerOffsets } from "../../../grid/hybrid/lattice-basis.js";
import type { Archive } from "../../../runtime/archive.js";
import type { Arena, Vector } from "../../../runtime/arena.js";
import { batchLength, degreeKinds } from "../../../runtime/hermite-kernels.js";
import { setInitialField } from "../cells/initial-data.js";
import { type Half, halves, nodeLengthOf, NodeStates, packFields, type StoredField } from "../cells/node-states.js";
import { type CellKernel, CellProgram, onCells, type Term, zero } from "../cells/program.js";
import {
  degreeOf,
  derivativeTerm,
  interpolant,
  powerOf,
  powersBelow,
  remembered,
  type Series,
  timeAxis,
  unit,
} from "../cells/series.js";

export interface SystemPlan {
  readonly lattice: Component;
  /** m, or the most that it may be. */
  readonly degree: number;
  /** [axis][field][the field whose derivative it is] */
  readonly matrices: readonly Rows[];
  readonly mirrors: readonly StoredField["mirror"][];
  readonly initial: readonly Formula[];
  readonly timeStep: number;
  /** If degrees adapt, the share of the largest initial value below which a coefficient is dropped. */
  readonly tolerance?: number;
}

export class SystemStepper {
  steps = 0;
  readonly states: NodeStates;
  readonly notes: readonly string[];
  private readonly advances: (() => void)[];
  private readonly algebra: VectorAlgebra;
  private readonly kernels = new Map<number, CellKernel>();
  /** Those of each stored node or centre, and what counts as negligible, if they adapt. */
  private readonly adaptation: { degrees: Vector; threshold: number } | undefined;

  constructor(
    private readonly arena: Arena,
    private readonly plan: SystemPlan,
  ) {
    const { lattice, degree, mirrors, initial, tolerance } = plan;
    // The last coefficient may vanish by symmetry where the next does not, so an adaptive node keeps that one too.
    const width = degree + (tolerance ? 2 : 1);
    const fields = packFields(
      lattice.dimension,
      mirrors.map((mirror) => ({ width, mirror })),
    );
    const states = (this.states = new NodeStates(
      arena,
      lattice,
      fields,
      arena.vector(lattice.length * nodeLengthOf(lattice.dimension, fields)),
    ));
    this.algebra = new VectorAlgebra(arena);
    this.notes = initial.flatMap((formula, field) => setInitialField(arena, states, fields[field], formula));
    const peak = largest(states.nodes.values.filter((_, at) => at % width ** lattice.dimension === 0));
    this.adaptation = tolerance ? { degrees: arena.vector(lattice.length), threshold: tolerance * peak } : undefined;
    this.advances = halves.map((half) =>
      this.adaptation ? this.planAdaptive(half, this.adaptation.degrees) : this.planUniform(half),
    );
  }

  get time(): number {
    return this.steps * this.plan.timeStep;
  }

  step(): void {
    for (const half of halves) {
      this.advances[half]();
      this.states.fillBorder(half);
    }
    this.steps++;
    if (!Number.isFinite(this.algebra.norm(this.states.nodes)))
      throw this.states.overflow(this.time, this.steps, "Use smaller initial data.");
  }

  archive(archive: Archive): void {
    this.steps = archive.step;
    archive.values("system", [this.states.nodes.values]);
  }

  /** A copy of one field's coefficients. */
  field(which: number): Float64Array {
    const { nodes, nodeLength, fields, lattice } = this.states;
    const { start, width } = fields[which];
    const places = powersBelow(lattice.strides.map(() => this.plan.degree + 1)).map((powers) =>
      lattice.strides.reduce((place, _, axis) => place + powerOf(powers, axis) * width ** axis, start),
    );
    const [copy, { values }] = [new Float64Array(lattice.length * places.length), nodes];
    for (let node = 0, at = 0; node < lattice.length; node++)
      for (const place of places) copy[at++] = values[node * nodeLength + place];
    return copy;
  }

  /** The mean of the nodes' degrees along each axis. */
  meanDegrees(): number[] {
    const { states, adaptation, plan } = this;
    if (!adaptation) return states.strides.map(() => plan.degree);
    this.chooseDegrees(1);
    const [nodes, { integers }] = [states.usedNodes(), adaptation.degrees];
    return states.strides.map(
      (_, axis) => nodes.reduce((sum, node) => sum + degreeAlong(integers[node], axis), 0) / nodes.length,
    );
  }

  private chooseDegrees(half: Half): void {
    const { states, adaptation, plan } = this;
    const { length, dimension } = states.lattice;
    if (!adaptation) return;
    const [{ threshold, degrees }, values] = [adaptation, states.result(half, 0)];
    this.arena.kernels.chooseDegrees(
      length,
      dimension,
      plan.degree + 2,
      states.fields.length,
      threshold,
      values,
      degrees.address,
    );
  }

  private planUniform(half: Half): () => void {
    const { states, plan } = this;
    const addresses = Array.from(states.cellsOf(half)).flatMap((index) => [
      states.source(half, index),
      states.result(half, index),
    ]);
    return onCells(this.arena, this.kernelFor(0x111 * plan.degree), addresses, 2);
  }

  private planAdaptive(half: Half, degrees: Vector): () => void {
    const { arena, states } = this;
    const indices = Array.from(states.cellsOf(half));
    const { length: count } = indices;
    const cells = arena.integers(
      indices.flatMap((index) => [
        degrees.address + 4 * states.firstCorner(half, index),
        states.source(half, index),
        states.result(half, index),
      ]),
    );
    const offsets = cornerOffsets(states.lattice.strides.map((stride) => 4 * stride));
    const corners = arena.integers(offsets);
    const kinds = this.plan.degree ** states.strides.length;
    const [scratch, groups, lists] = [degreeKinds + count, 2 * kinds, count + batchLength * kinds].map((length) =>
      arena.vector(length),
    );
    return () => {
      this.chooseDegrees(half ? 0 : 1);
      const groupCount = arena.kernels.groupCells(
        cells,
        count,
        corners,
        offsets.length,
        scratch.address,
        groups.address,
        lists.address,
      );
      const found = groups.integers.slice(0, 3 * groupCount);
      for (let at = 0; at < found.length; at += 3) this.kernelFor(found[at])(found[at + 1], found[at + 2]);
    };
  }

  /** The half step of cells of some degrees. */
  private kernelFor(degrees: number): CellKernel {
    const known = this.kernels.get(degrees);
    if (known) return known;
    const { strides, spacings, fields } = this.states;
    const { matrices, timeStep } = this.plan;
    const own = strides.map((_, axis) => degreeAlong(degrees, axis));
    const lastStage = own.reduce((sum, degree) => sum + 2 * degree + 1, 0);
    const program = new CellProgram(2);
    const series = fields.map((field, row): Series => {
      const start = interpolant(program, 0, strides, field, own);
      return remembered((powers) => {
        const [stage, before] = [powerOf(powers, timeAxis), powers - unit(timeAxis)];
        if (stage === 0) return start(powers);
        if (degreeOf(powers) > lastStage || own.some((degree, axis) => powerOf(powers, axis) > 2 * degree + 1))
          return zero;
        const terms = matrices.flatMap((rows, axis) =>
          rows[row].flatMap((entry, other) =>
            entry
              ? [derivativeTerm(series[other], before, axis, spacings[axis], (entry * timeStep) / (2 * stage))]
              : [],
          ),
        );
        return program.sum(terms);
      });
    });
    fields.forEach(({ start, width }, row) =>
      powersBelow(strides.map(() => width)).forEach((powers, place) => {
        const terms = range(lastStage + 1).map((stage): Term => [1, series[row](powers + stage * unit(timeAxis))]);
        program.store(1, start + place, program.sum(terms));
      }),
    );
    const kernel = program.compile(this.arena);
    this.kernels.set(degrees, kernel);
    return kernel;
  }
}

function degreeAlong(degrees: number, axis: number): number {
  return (degrees >> (4 * axis)) & 15;
}
