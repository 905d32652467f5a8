// A region of several materials. Each connected stretch of one material is a zone, with components of its own. The two
// sides of an interface are walls with one number, and their nodes coincide. Zones exchange no values by interpolation.
import { range } from "../../algebra/arrays.js";
import { type Box, enclose } from "../../geometry/box.js";
import { periodicShifts } from "../../geometry/periods.js";
import { Region } from "../../geometry/region.js";
import { formatPath } from "../../runtime/errors.js";
import { unlessRefused } from "../automatic/automatic-grid.js";
import type { Resolution } from "../automatic/collar-profile.js";
import type { SidedBox } from "../automatic/scene.js";
import type { ComponentPlan } from "../component.js";
import { CompositeGrid } from "../composite-grid.js";
import { largestSizeRatio } from "../donor-search.js";
import { findFault, type GridFault, uncuredFault } from "../grid-error.js";
import { divide, refuseOversizedBox, refuseOversizedPlans } from "../size-limit.js";
import { facingPatches } from "./facing-patches.js";
import { columnsToKeep, findMismatch } from "./interfaces.js";

export interface Zone<Shapes> {
  readonly scene: Shapes;
  /** The body whose material fills it, if any does. */
  readonly body: number | undefined;
  /** Whether a closed interface goes round it. Its Cartesian grid may then be finer than the spacing. */
  readonly isEnclosed: boolean;
  /** Its part of the box, unless it is enclosed or the domain is curved. */
  readonly slab?: SidedBox;
  /** The axes along which it must have the nodes of the whole box. */
  readonly sharedAxes: readonly number[];
}

/** The first zone reaches the domain's own boundary. */
export interface Partition<Shapes> {
  readonly zones: readonly Zone<Shapes>[];
  readonly box: SidedBox | undefined;
}

/** A zone's shapes, with cells agreed on its interfaces. */
export interface Matched<Shapes> {
  readonly scene: Shapes;
  readonly resolution: Resolution;
}

/** What differs between two dimensions and three. */
export interface Zoning<Shapes> {
  /** Tried in turn on a grid with a fault. */
  readonly retreats: readonly Partial<Resolution>[];
  match(partition: Partition<Shapes>, resolution: Resolution): Matched<Shapes>[];
  /** A box round a zone's collars and patches. */
  covered(zone: Matched<Shapes>): Box | undefined;
  /** The zone's components, and a function that connects them, or others like them. */
  plan(
    zone: Matched<Shapes>,
    whole: SidedBox["whole"],
  ): { plans: readonly ComponentPlan[]; connect(plans: ComponentPlan[]): CompositeGrid };
}

/** The two sides of an interface are connected again at most this often, until they solve at the same nodes of it. */
const mostReconnections = 3;

export function buildZonedGrid<Shapes>(
  partition: Partition<Shapes>,
  zoning: Zoning<Shapes>,
  bounds: Box,
  settings: Omit<Resolution, "caution">,
  bytesPerPoint?: number,
): CompositeGrid {
  const { spacing, order } = settings;
  refuseOversizedBox(bounds, settings, bytesPerPoint);
  const faults: GridFault[] = [];
  const build = (change: Partial<Resolution>): CompositeGrid => {
    const planned = planZones(partition, zoning, { ...settings, caution: 0, ...change });
    refuseOversizedPlans(
      planned.flatMap(({ plans }) => plans),
      order,
      bytesPerPoint,
      spacing,
    );
    divide(
      planned.map(({ plans }) => plans),
      order,
    );
    let grids = planned.map(({ plans, connect }) => connect([...plans]));
    for (let round = 0; round < mostReconnections; round++) {
      const kept = columnsToKeep(grids);
      if (kept.size === 0) break;
      grids = grids.map((grid, zone) => {
        const extra = new Map(grid.components.flatMap((one) => (kept.has(one) ? [[one.name, kept.get(one)]] : [])));
        if (extra.size === 0) return grid;
        planned[zone].plans = planned[zone].plans.map((plan) => ({
          ...plan,
          keptActive: [...(plan.keptActive ?? []), ...(extra.get(plan.name) ?? [])],
        }));
        return planned[zone].connect([...planned[zone].plans]);
      });
    }
    const own = grids.map(findFault).find(Boolean);
    const grid = merge(grids, partition, bounds);
    const fault = own ? { ...own, grid } : findMismatch(grid);
    if (fault) faults.push(fault);
    return grid;
  };
  let best: CompositeGrid | undefined;
  for (const change of [undefined, ...zoning.retreats]) {
    if (best && (best.dimension === 3 || best.sizeRatio <= largestSizeRatio)) break;
    const known = faults.length;
    const grid = change ? unlessRefused(() => build(change)) : build({});
    if (grid && faults.length === known && grid.sizeRatio < (best?.sizeRatio ?? Infinity)) best = grid;
  }
  if (best) return best;
  throw uncuredFault(faults[0], spacing / 1.5);
}

function planZones<Shapes>(
  partition: Partition<Shapes>,
  zoning: Zoning<Shapes>,
  resolution: Resolution,
): ReturnType<Zoning<Shapes>["plan"]>[] {
  const { zones, box } = partition;
  const matched = zoning.match(partition, resolution);
  const covered = matched.flatMap((zone, index) =>
    zones[index].sharedAxes.length > 0 ? (zoning.covered(zone) ?? []) : [],
  );
  const planWithin = (boxes: readonly Box[], own: readonly (readonly Box[])[]): ReturnType<Zoning<Shapes>["plan"]>[] =>
    zones.map(({ sharedAxes: axes }, index) => {
      const [others, added] = [boxes, own[index] ?? []].map((all) => (all.length > 0 ? enclose(all) : undefined));
      const whole =
        box && axes.length > 0 ? { axes, box: box.box, spacing: resolution.spacing, others, added } : undefined;
      return zoning.plan(matched[index], whole);
    });
  let planned = planWithin(covered, []);
  const slabs = zones.flatMap(({ slab }) => slab ?? []);
  const facing = facingPatches(
    slabs,
    planned.map(({ plans }) => plans),
    resolution.order,
  );
  const extentOf = ({ mapping: { axes = [] } }: ComponentPlan): Box => ({
    min: axes.map((along) => along.position(0)),
    max: axes.map((along) => along.position(along.cells)),
  });
  if (facing.flat().length > 0)
    planned = planWithin(
      covered,
      facing.map((patches) => patches.map(extentOf)),
    );
  return zones.map(({ body }, index) => {
    const [plans, { connect }] = [[...planned[index].plans, ...(facing[index] ?? [])], planned[index]];
    if (index === 0) return { plans, connect };
    const isRepeated = zones.filter((zone) => zone.body === body).length > 1;
    const owner = `${body === undefined ? "zone" : formatPath(["bodies", body])}${isRepeated ? ` ${index}` : ""}`;
    return { plans: plans.map((plan) => ({ ...plan, name: `in ${owner}: ${plan.name}` })), connect };
  });
}

/** An interface is a wall of the zones on both its sides, so a point cannot take its side from the nearest wall. */
class Union extends Region {
  private readonly shifts: readonly (readonly number[])[];

  constructor(private readonly parts: readonly Region[]) {
    super(
      parts.flatMap(({ walls }) => walls),
      parts[0].periods,
    );
    this.shifts = periodicShifts(this.periods, 3);
  }

  override contains(x: number, y: number): boolean {
    return this.shifts.some(([across, up]) => this.parts.some((part) => part.contains(x + across, y + up)));
  }
}

function merge<Shapes>(grids: readonly CompositeGrid[], { zones }: Partition<Shapes>, bounds: Box): CompositeGrid {
  const [{ region, layout }] = grids;
  for (const zone of range(grids.length)) {
    for (const component of grids[zone].components) {
      component.zone = zone;
      // A body may reach across a periodic side.
      component.periods = region.periods;
      component.forgetInverse();
    }
  }
  return new CompositeGrid(
    grids.flatMap(({ components }) => components),
    grids.flatMap(({ overlaps }) => overlaps),
    grids.flatMap(({ orphans }) => orphans),
    new Union(grids.map((grid) => grid.region)),
    bounds,
    layout && { ...layout, exits: grids.flatMap((grid) => grid.layout?.exits ?? []) },
    zones.map(({ body }) => body),
    grids.flatMap(({ backgrounds }) => backgrounds),
  );
}
