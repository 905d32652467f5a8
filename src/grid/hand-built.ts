// Grids from components that the user lays out. They go through the same hole cutter as automatic ones.
import { forEachNode, range } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import { type Box, enclose } from "../geometry/box.js";
import { estimateJacobian } from "../geometry/mapping.js";
import { formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import { type ComponentPlan, hasLayer, PointKind } from "./component.js";
import type { CompositeGrid } from "./composite-grid.js";
import { connect } from "./connectivity.js";
import { findFault, GridError } from "./grid-error.js";
import { refuseOversizedPlans } from "./size-limit.js";
import { Frame } from "./frame.js";

export function buildFromComponents(
  plans: readonly ComponentPlan[],
  order: number,
  bytesPerPoint?: number,
): CompositeGrid {
  refuseOversizedPlans(plans, order, bytesPerPoint);
  const boxes = plans.map((plan, index) => checkComponent(new Frame(plan, order), ["components", index]));
  const connected = connect(
    plans,
    order,
    enclose(plans.some(hasLayer) ? boxes.filter((_, index) => hasLayer(plans[index])) : boxes),
  );
  const fault = findFault(connected);
  if (fault) {
    const remedy =
      connected.communicator.first(connected.orphans.at(0))?.reason === "outside-every-component"
        ? "A side with no boundary is an overlap side, and must lie well inside another component: give it a boundary (periodic, for a ring), or extend a component."
        : `At order ${order}, components should overlap by ${order + 2} cells or more: extend one, or give both more cells.`;
    throw new GridError(["components"], fault, remedy);
  }
  const isActive = (plan: ComponentPlan): boolean =>
    connected.communicator.some(
      connected.components.some((component) => component.plan === plan && component.mask.includes(PointKind.active)),
    );
  const erased = plans.findIndex((plan) => !isActive(plan));
  if (erased >= 0) {
    const why = "this component has no active point: it lies behind a wall, or under components of higher priority";
    throw new GridError(
      ["components", erased],
      { at: boxes[erased].min, why, grid: connected },
      "Check its sides and its priority.",
    );
  }
  return connected;
}

/** The first real node at which a component's mapping collapses, or turns the other way than at its start. */
export function findFold({ mapping, dimension, realNodes }: Frame): number[] | undefined {
  const [jacobian, inverse] = range(2).map(() => new Float64Array(dimension ** 2));
  let handedness = 0;
  let fold: number[] | undefined;
  forEachNode(...realNodes, (node) => {
    estimateJacobian(mapping, node, jacobian);
    const sign = Math.sign(invertJacobian(jacobian, dimension, inverse));
    handedness ||= sign;
    if (sign !== handedness || !sign) fold ??= [...node];
  });
  return fold;
}

/** Refuses a mapping that folds or does not repeat where it should, and too few cells. Returns its bounds. */
function checkComponent(component: Frame, path: KeyPath): Box {
  const { cells, order, dimension, mapping } = component;
  cells.forEach((count, axis) => {
    if (count <= order && !component.isPeriodic(axis)) {
      throw new InputError(
        [...path, "cells"],
        `order ${order} needs at least ${order + 1} cells along each axis that is not periodic.`,
      );
    }
  });
  if (component.plan.bounds) return component.plan.bounds;
  const fold = findFold(component);
  if (fold) {
    const detail =
      `the mapping folds or collapses at ${formatPoint(component.position(fold))}. It must be one-to-one, ` +
      `for ${component.ghost} cells beyond each overlap side too.`;
    throw new InputError(path, detail);
  }
  const [jacobian, repeated] = range(2).map(() => new Float64Array(dimension ** 2));
  forEachNode(...component.realNodes, (node) => {
    const axis = node.findIndex((value, index) => value === 0 && component.isPeriodic(index));
    if (axis < 0) return;
    estimateJacobian(mapping, node, jacobian);
    estimateJacobian(mapping, node.with(axis, cells[axis]), repeated);
    if (Math.hypot(...repeated.map((value, entry) => value - jacobian[entry])) > 1e-6 * Math.hypot(...jacobian)) {
      throw new InputError(
        path,
        `the mapping does not repeat across its periodic sides at ${formatPoint(component.position(node))}. Make it repeat, or give those sides another boundary.`,
      );
    }
  });
  return component.boundsOf(component.firstNode, cells);
}
