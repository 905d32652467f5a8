import { formatTable } from "../formats/table.js";
import type { LevelSummary } from "../solvers/multigrid/multigrid.js";

/** Multigrid's levels, the finest first. It prints as a table. */
export class Hierarchy {
  /** @internal */
  constructor(
    /** The finest first. */
    readonly levels: readonly LevelSummary[],
  ) {}

  /** A table with a row for each level. */
  toString(): string {
    const rows = this.levels.map(({ points, components, fringe, cells, order, method }, level) => [
      level,
      points,
      components,
      fringe,
      cells.join(" × "),
      order,
      method,
    ]);
    return formatTable([["level", "points", "components", "fringe", "cells", "order", "method"], ...rows]);
  }
}
