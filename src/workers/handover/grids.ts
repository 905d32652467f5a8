// A grid crosses with all that sampling, rasters and pictures read. It can no longer be solved on.
import { LobattoRule } from "../../algebra/lobatto.js";
import { CartesianAxis, cartesianMapping, type Mapping } from "../../geometry/mapping.js";
import type { Region } from "../../geometry/region.js";
import { CollarMapping } from "../../grid/automatic/collar-mapping.js";
import { CollarProfile } from "../../grid/automatic/collar-profile.js";
import { Component, type ComponentPlan, type Side } from "../../grid/component.js";
import { ghostLayers } from "../../grid/frame.js";
import { CompositeGrid, type Layout } from "../../grid/composite-grid.js";
import { ElementBasis, ElementMapping } from "../../grid/hybrid/element-mapping.js";
import { LatticeBasis } from "../../grid/hybrid/lattice-basis.js";
import { ShellMapping } from "../../grid/solid/shell-mapping.js";
import { dataKind, kindOf, type Kinds } from "./pack.js";
import { Table, TabulatedLayer, TabulatedMapping } from "./tables.js";

/** A periodic axis is tabulated this far beyond its ends, so that its polynomials are centred everywhere. */
const periodicMargin = 7;

class Axes {
  constructor(readonly axes: readonly CartesianAxis[]) {}
}

export function plainSides(sides: readonly (readonly Side[])[]): Side[][] {
  return sides.map((ends) => ends.map((side) => (side.kind === "absorbing" ? { kind: side.kind } : side)));
}

function portableMapping({ mapping, cells, sides }: ComponentPlan, order: number): Mapping | Axes {
  if (mapping.axes) return new Axes(mapping.axes);
  if ([CollarMapping, ShellMapping, ElementMapping].some((own) => mapping instanceof own)) return mapping;
  const margins = sides.map(([{ kind }]) => (kind === "periodic" ? periodicMargin : ghostLayers(order)));
  return new TabulatedMapping(mapping, cells, margins);
}

function portablePlan(plan: ComponentPlan, order: number): ComponentPlan {
  const { name, cells, sides, priority, bounds, openSides, basis } = plan;
  const mapping = portableMapping(plan, order) as Mapping;
  return { name, cells, sides: plainSides(sides), priority, bounds, openSides, basis, mapping };
}

export const gridKinds: Kinds = {
  grid: kindOf({
    of: CompositeGrid,
    lasts: true,
    split: ({ components, region: { walls, periods }, bounds, layout, zones, backgrounds, order }) => ({
      ...{ components, bounds, zones },
      region: { walls: walls.map((wall) => Float64Array.from(wall)), periods },
      exits: layout?.exits,
      backgrounds: backgrounds.map((plan) => portablePlan(plan, order)),
    }),
    join({ components, region, bounds, exits, zones, backgrounds }) {
      const layout = backgrounds[0] && ({ background: backgrounds[0], exits } as Layout);
      return new CompositeGrid(components, [], [], region as unknown as Region, bounds, layout, zones, backgrounds);
    },
  }),
  component: kindOf({
    of: Component,
    split: ({ plan, order, periods, mask, zone }) => ({ plan: portablePlan(plan, order), order, periods, mask, zone }),
    join: ({ plan, order, periods, mask, zone }) => Object.assign(new Component(plan, order, periods), { mask, zone }),
  }),
  axes: kindOf({ of: Axes, split: ({ axes }) => ({ axes }), join: ({ axes }) => cartesianMapping(axes) as Axes }),
  axis: kindOf({
    of: CartesianAxis,
    split: ({ start, spacing, evenCells, layers }) => ({
      ...{ start, spacing, evenCells },
      layers: layers.map((layer) => layer && new TabulatedLayer(layer)),
    }),
    join: ({ start, spacing, evenCells, layers }) => new CartesianAxis(start, spacing, evenCells, layers),
  }),
  latticeBasis: kindOf({
    of: LatticeBasis,
    split: ({ plan: { cells, sides }, order, degree }) => ({
      plan: { cells, sides: plainSides(sides) },
      order,
      degree,
    }),
    join: ({ plan, order, degree }) => new LatticeBasis(plan, order, degree),
  }),
  collarProfile: dataKind(CollarProfile),
  collar: dataKind(CollarMapping),
  shell: {
    ...dataKind(ShellMapping),
    split(mapping) {
      const { side, profile, size, bend } = (mapping as ShellMapping).extrusion;
      return { ...mapping, extrusion: { side, profile, size, bend } };
    },
  },
  elements: dataKind(ElementMapping),
  elementBasis: dataKind(ElementBasis),
  lobatto: dataKind(LobattoRule),
  table: dataKind(Table),
  layer: dataKind(TabulatedLayer),
  mapping: dataKind(TabulatedMapping),
};
