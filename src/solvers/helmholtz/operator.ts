// The discrete Helmholtz operator, A u = (L + ω² + iω (η + B)) u. B is the damping of absorbing layers and, in a lossy
// problem, of the difference between overlapping components, which would otherwise have resonances of its own.
//
// Ghost values come from the wave solver's compatibility conditions, with ∂_t² = −ω². The loss iωη u counts as a source
// there, and a wall's gain as data. Both depend on the values that are being filled in, so the filling is repeated; each
// pass gains two orders.
import { range } from "../../algebra/arrays.js";
import { type Complex, magnitude, scaled, times } from "../../algebra/complex.js";
import { halves } from "../../algebra/vectors.js";
import type { Formula } from "../../geometry/formula.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { Discretization } from "../../operators/discretization.js";
import { chooseInertia, type Inertia } from "../../operators/inertia.js";
import type { Gather } from "../../operators/interpolation.js";
import { type Loss, sampleLoss } from "../../operators/loss.js";
import { matchedLayerTerms } from "../../operators/matched-layer.js";
import type { Medium } from "../../operators/medium.js";
import { createProfile, type Profile } from "../../operators/profile.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { DataSlots } from "../../operators/walls/closure.js";
import { createSourceRows } from "../../operators/walls/source-rows.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { defaultDissipation } from "../wave/planning.js";
import { Leapfrog } from "./leapfrog.js";
import { gainOf, measureWall, wallOf, withGain } from "./wall-gains.js";

export interface LossyMedium extends Medium {
  /** η */
  readonly damping: Formula;
}

export interface OperatorOptions {
  /** The strength of what keeps wave solves stable. It does not change A. */
  readonly dissipation?: number;
  /** Gives A overlap damping even if nothing else is lost. */
  readonly countsAsLossy?: boolean;
  /** Wave solves use inertia where that should be faster, unless this is set. */
  readonly avoidsInertia?: boolean;
}

/** A face with a gain. The gathers put u and u/c at its nodes into `values`. */
interface Coupling {
  readonly slots: DataSlots;
  readonly gathers: readonly Gather[];
  readonly values: Vector;
}

/** The source f and the walls' data, for the real part and then for any imaginary part. */
export type Load = readonly { readonly addSource: Profile; readonly slots: Vector; readonly isZero: boolean }[];

/** Its vectors hold values at the points where the equation is applied, and zeros elsewhere. */
export class HelmholtzOperator {
  /** To a real field, so far. A complex one counts twice. */
  applications = 0;
  readonly discretization: Discretization;
  readonly leapfrog: Leapfrog;
  /** Whether A has an imaginary part. */
  readonly isLossy: boolean;
  readonly loss: Loss | undefined;
  readonly inertia: Inertia | undefined;
  private readonly couplings: Coupling[];
  private sourceRows: Gather[] | undefined;
  private matched: { omega: number; arena: Arena; add: Gather } | undefined;

  constructor(
    readonly arena: Arena,
    grid: CompositeGrid,
    readonly medium: LossyMedium,
    readonly walls: readonly WallCondition[],
    { dissipation, countsAsLossy = false, avoidsInertia = false }: OperatorOptions = {},
  ) {
    const discretization = (this.discretization = new Discretization(grid, medium, walls.map(withGain)));
    const isDamped = medium.damping.constant !== 0;
    this.isLossy =
      countsAsLossy || isDamped || grid.hasLayers || walls.some(({ admittance }) => admittance && admittance[0] !== 0);
    this.inertia = avoidsInertia ? undefined : chooseInertia(discretization);
    this.leapfrog = new Leapfrog(arena, discretization, {
      inertia: this.inertia,
      dissipation: dissipation ?? defaultDissipation(discretization),
      hasSlots: true,
      isLossy: this.isLossy,
      isDamped,
    });
    this.loss = isDamped ? sampleLoss(arena, grid, medium.damping) : undefined;
    this.couplings = this.leapfrog.constraints.slots
      .filter(({ face }) => wallOf(face).gain)
      .map((slots) => couple(arena, slots));
  }

  /** Of a complex vector. */
  get length(): number {
    return 2 * this.leapfrog.length;
  }

  /** Whether one wave solve can carry several frequencies. Inertia and the real part of a gain are fitted to one. */
  get suitsManyFrequencies(): boolean {
    const isReactive = ({ slots }: Coupling): boolean => gainOf(wallOf(slots.face), 1, 1)[0] !== 0;
    return !this.inertia && !this.couplings.some(isReactive);
  }

  /** A bound on what damping and gains add to A's spectrum. */
  largestLoss(omega: number): number {
    const atWalls = this.couplings.map(({ slots: { face } }) => {
      const { speed, height } = measureWall(face, face.nodes[0]);
      return (3 * speed ** 2 * magnitude(gainOf(wallOf(face), omega, speed))) / height;
    });
    return omega * (this.loss?.most ?? 0) + 2 * Math.max(0, ...atWalls);
  }

  /** target = A source, plus what a load adds. If A is real, the vectors may be real too. */
  apply(omega: number, source: Vector, target: Vector, load?: Load): void {
    const { leapfrog, loss } = this;
    const { algebra, spare } = leapfrog;
    const whole = this.close(omega, source, load);
    const [closed, results] = [this.partsOf(whole), this.partsOf(target)];
    algebra.set(omega ** 2, source, target);
    results.forEach((result, part) => {
      leapfrog.laplacian.apply(closed[part], 1, result);
      load?.[part].addSource(1, result);
      if (!this.isLossy) return;
      const [sign, other] = part === 0 ? [-1, closed[1]] : [1, closed[0]];
      if (leapfrog.damping.hasEquationTerms) {
        algebra.set(-2 * sign * omega, other, spare);
        leapfrog.damping.ofEquation(spare, result);
      }
      loss?.multiply(other, spare);
      if (loss) leapfrog.addAtUnknowns(sign * omega, spare, result);
    });
    this.matchedLayers(omega)(whole, target);
    this.applications += results.length;
  }

  /** A vector with all its other values filled in, for a load's wall data or for none. The next call spoils it. */
  close(omega: number, source: Vector, load?: Load): Vector {
    const { leapfrog, loss, couplings } = this;
    const { algebra, constraints, spare } = leapfrog;
    const { order } = this.discretization.grid;
    const whole = leapfrog.levels.slice(0, source.length);
    const closed = this.partsOf(whole);
    algebra.set(1, source, whole);
    const passes = 1 + Math.max(loss ? order / 2 : 0, couplings.length > 0 ? 2 : 0);
    for (let pass = 0; pass < passes; pass++) {
      closed.forEach((field, part) => {
        if (load) algebra.set(1, load[part].slots, this.slotsOf(field));
        else this.slotsOf(field).values.fill(0);
        if (pass === 0 || !loss) return;
        loss.multiply(closed[1 - part], spare);
        this.addSourceToSlots(omega, part === 0 ? -omega : omega, spare, field);
      });
      if (pass > 0) for (const coupling of couplings) this.addGain(omega, coupling, closed);
      for (const field of closed) constraints.apply(field);
    }
    return whole;
  }

  /** Adds the share of the source scale · shape to a field's slots. The shape must fill its ghost points, and is spoiled. */
  addSourceToSlots(omega: number, scale: number, shape: Vector, field: Vector): void {
    const { algebra, constraints } = this.leapfrog;
    this.sourceRows ??= createSourceRows(this.arena, constraints.slots, this.discretization.grid.order / 2);
    this.sourceRows.forEach((add, power) => {
      algebra.set(power === 0 ? scale : -(omega ** 2), shape, shape);
      add(shape, field);
    });
  }

  /** The one or two fields of a real or a complex vector. */
  partsOf(vector: Vector): Vector[] {
    return vector.length === this.length ? halves(vector) : [vector];
  }

  /** A load, from a complex vector that holds f where the equation is applied, and the walls' data in its slots. */
  toLoad(arena: Arena, vector: Vector): Load {
    const { algebra } = this.leapfrog;
    return halves(vector).map((field) => {
      const slots = arena.vector(this.slotsOf(field).length);
      algebra.set(1, this.slotsOf(field), slots);
      const addSource = createProfile(arena, field.slice(0, this.discretization.grid.length));
      return { addSource, slots, isZero: arena.communicator.every(field.values.every((value) => value === 0)) };
    });
  }

  private slotsOf(field: Vector): Vector {
    const { length } = this.discretization.grid;
    return field.slice(length, field.length - length);
  }

  private addGain(omega: number, { slots, gathers, values }: Coupling, closed: readonly Vector[]): void {
    const { face, start, powers } = slots;
    const { fixed = 0, admittance = [0, 0] } = wallOf(face).gain ?? {};
    const factors: Complex[] = [[fixed, 0], times([0, omega], admittance)];
    closed.forEach((field, from) =>
      gathers.forEach((gather, kind) => {
        gather(field, values);
        for (let power = 0; power < powers; power++) {
          const factor = scaled((-(omega ** 2)) ** power, times(factors[kind], from === 0 ? [1, 0] : [0, 1]));
          closed.forEach((other, to) =>
            this.leapfrog.algebra.add(factor[to], values, other.slice(start + power * values.length, values.length)),
          );
        }
      }),
    );
  }

  private matchedLayers(omega: number): Gather {
    if (this.matched?.omega !== omega) {
      this.matched?.arena.dispose();
      const arena = this.arena.child();
      this.matched = { omega, arena, add: matchedLayerTerms(arena, this.discretization, omega) };
    }
    return this.matched.add;
  }
}

function couple(arena: Arena, slots: DataSlots): Coupling {
  const { face } = slots;
  const { component, nodes } = face;
  const tables = range(2).map(() => new SparseRows("set"));
  nodes.forEach((node, place) => {
    const index = component.offset + component.index(node);
    tables[0].startRow(place).addEntry(index, 1);
    tables[1].startRow(place).addEntry(index, 1 / measureWall(face, node).speed);
  });
  return { slots, gathers: tables.flatMap((table) => table.compile(arena)), values: arena.vector(nodes.length) };
}
