// The shape of a collar across its thickness, and the rules that tie its cell size to the wall and to the Cartesian
// grid around it. Sizes are in units of space, lines and depths in cells.
import { ghostLayers } from "../frame.js";

/** Each refinement patch is this much finer than the level before it. Level 0 is the background. */
export const levelRatio = 1.6;

/** Cell sizes are planned to differ by at most this across an overlap, which leaves some room below 2. */
const plannedSizeRatio = 1.8;

/** Active cells are at most this many spacings tall. */
export const tallestCell = 1.1;

/** In a concave bend, a collar of straight lines is at most this share of the radius deep. */
export const straightDepth = 0.65;

/** What every collar of a grid is sized for. */
export interface Resolution {
  readonly spacing: number;
  readonly order: number;
  /**
   * Divides every cell size that comes from the walls' shapes rather than from the spacing. Only a coarse level of
   * multigrid has it below 1, which does not loosen the limits that keep a collar from folding or from crossing a wall.
   */
  readonly wallResolution: number;
  /** Such a level takes no time steps, so its cells may be any number of times smaller than its spacing. */
  readonly isCoarseLevel?: boolean;
  /** Whether no collar may be marched. Nor may any with caution. */
  readonly isStraight?: boolean;
  /** 0 at first. Each step up thickens the collars and grades them more gently, at some cost in points. */
  readonly caution: number;
}

/** Beyond this many cells from every wall, a Cartesian grid has a centred stencil of active points. */
export function cartesianClearance(order: number): number {
  const reach = order / 2;
  return Math.max(Math.SQRT2 * (2 * reach + 0.5), Math.hypot(2 * reach + 1.5, reach + 0.5));
}

/** The lines that a grid along a wall needs, to meet a Cartesian grid whose cells are as large. */
export function fewestLines({ order, caution }: Resolution): number {
  return Math.ceil(cartesianClearance(order)) + 2 * caution;
}

/**
 * A collar's cells are square at the wall, and each is e^rate times as tall as the one under it. Around a circle the
 * rate keeps them square throughout, so that even a body far smaller than a background cell needs only a collar.
 */
export class CollarProfile {
  /** The outermost fringe line. */
  readonly outerLine: number;

  constructor(
    readonly resolution: Resolution,
    /** The last line of active points. */
    readonly lines: number,
    readonly rate: number,
  ) {
    this.outerLine = lines + ghostLayers(resolution.order);
  }

  /** The distance of a line from the wall, in wall cells. */
  depth(line: number): number {
    return this.rate === 0 ? line : Math.expm1(this.rate * line) / this.rate;
  }

  /** How many times taller than at the wall the cells are at a line. */
  growth(line: number): number {
    return Math.exp(this.rate * line);
  }

  /** The largest wall cell that suits a wall's curvature, and the rate at which that changes along the wall. In a concave bend, the collar may be `bendDepth` radii deep. */
  largestCell(curvature: number, curvatureSlope: number, bendDepth = straightDepth): number {
    const { spacing, order, wallResolution } = this.resolution;
    const outerDepth = this.depth(this.outerLine);
    let forSpacing = (tallestCell * spacing) / this.growth(this.lines);
    // Lines fan out or converge by the curvature times the depth, which must change little from cell to cell.
    let forShape = Math.min(
      0.15 / Math.sqrt(Math.abs(curvatureSlope)),
      largestTurnPerCell(order) / Math.abs(curvature),
    );
    if (curvature > 0) {
      // As they fan out, cells may grow 1.3 spacings wide, and twice as wide as they are tall.
      const spread = 5.2 * curvature * this.depth(this.lines) * spacing;
      forSpacing = Math.min(forSpacing, (2.6 * spacing) / (1 + Math.sqrt(1 + spread)));
      forShape = Math.min(forShape, (2 * this.growth(this.outerLine) - 1) / (curvature * outerDepth));
    } else if (curvature < 0) {
      // As they converge, they must stop well short of meeting.
      forShape = Math.min(forShape, (bendDepth * Math.min(1, wallResolution)) / (-curvature * outerDepth));
    }
    return Math.min(forSpacing, forShape / wallResolution);
  }

  /** The coarsest level of Cartesian grid that can surround the collar where its wall cells have a size. */
  levelFor(size: number, curvature: number): number {
    let level = 0;
    while (level < 20 && !this.canMeet(size, curvature, this.resolution.spacing / levelRatio ** level)) level++;
    return level;
  }

  private canMeet(size: number, curvature: number, spacing: number): boolean {
    const { order } = this.resolution;
    const clearance = cartesianClearance(order) * spacing;
    const firstFringe = size * this.depth(this.lines + 1);
    const lastDonor = size * this.depth(this.lines - order / 2 + 0.5);
    // With stencils one point off centre, the two grids between them must be able to donate at every depth.
    if (firstFringe < clearance || size * this.depth(this.lines - order / 2 + 1.5) < clearance - spacing) return false;
    const cartesianFringe = Math.min(firstFringe - clearance, lastDonor - ghostLayers(order) * spacing);
    const nearest = this.rate > 0 ? Math.max(0, cartesianFringe) : 0;
    const furthest = size * this.depth(this.outerLine);
    const smallest = Math.min(this.areaAt(nearest, size, curvature), this.areaAt(furthest, size, curvature));
    return Math.sqrt(smallest) * plannedSizeRatio >= spacing;
  }

  /** That of a cell at a distance from the wall. */
  private areaAt(distance: number, size: number, curvature: number): number {
    return (size + this.rate * distance) * size * Math.max(1 - straightDepth, 1 + curvature * distance);
  }
}

/** In radians. It also keeps the ghost lines, inside the body, clear of the centre of curvature. */
export function largestTurnPerCell(order: number): number {
  return Math.min(0.15, 1 / order);
}
