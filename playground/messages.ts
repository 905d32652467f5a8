// What the page and its worker say to each other.
import type { GridSummary } from "../src/case/grid.js";
import type { Progress } from "../src/case/pacer.js";
import type { Box } from "../src/geometry/box.js";
import type { Backend } from "../src/runtime/engine.js";
import type { KeyPath } from "../src/runtime/errors.js";

/** The text of each file that has been dropped, by its name. */
export type Files = Readonly<Record<string, string>>;

export type Points = readonly (readonly number[])[];

export interface Run {
  readonly input: unknown;
  readonly files: Files;
  readonly backend: Backend;
  /** The run hurries to this time before it is shown, so that an edit seems to change the wave that was there. */
  readonly startTime: number;
  /** While something is being dragged, a large grid is made coarser. */
  readonly isDraft: boolean;
}

/** What the page wants to see. It changes without a new run. */
export interface View {
  /** The room for the picture, in pixels. */
  readonly room: readonly number[];
  readonly probes: Points;
  readonly showsGrids: boolean;
  readonly mode: number | undefined;
}

export type Download = "png" | "npy";

export type ToLive =
  | { readonly kind: "run"; readonly id: number; readonly run: Run }
  | { readonly kind: "view"; readonly view: View }
  /** The page is ready for one more frame. */
  | { readonly kind: "next" }
  | { readonly kind: "download"; readonly format: Download }
  | { readonly kind: "measure"; readonly name: string; readonly text: string };

/** What stays the same from frame to frame. Chains of points are x₀, y₀, x₁, y₁, … */
export interface Scene {
  readonly bounds: Box;
  readonly dimension: number;
  readonly grid: GridSummary;
  readonly walls: readonly Float32Array[];
  /** For each body, its closed curves. */
  readonly bodies: readonly (readonly Float32Array[])[];
  readonly endTime: number | undefined;
  readonly frequencies: readonly number[];
}

export interface GridLines {
  /** For each component, the two ends of each of its segments. */
  readonly components: readonly { readonly isCartesian: boolean; readonly segments: Float32Array }[];
  /** One line in so many is drawn. */
  readonly stride: number;
}

export interface Picture {
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
  readonly width: number;
  readonly height: number;
  readonly name: string;
  /** The magnitude at which colours saturate. */
  readonly limit: number;
}

export interface Frame extends Picture {
  readonly time: number;
  readonly caption: string;
  /** Point updates a second. */
  readonly rate?: number;
}

/** The probes' values at one time. One that is outside the region has NaN. */
export interface Reading {
  readonly time: number;
  readonly values: readonly number[];
}

export type FromLive = { readonly id: number } & (
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "scene"; readonly scene: Scene }
  /** Where the bodies now are, though no grid could be built round them. */
  | { readonly kind: "bodies"; readonly bodies: Scene["bodies"] }
  | { readonly kind: "lines"; readonly lines: GridLines }
  | { readonly kind: "frame"; readonly frame: Frame; readonly probes: Points; readonly readings: readonly Reading[] }
  /** The last frame again, for a view that has changed. */
  | { readonly kind: "picture"; readonly picture: Picture }
  | { readonly kind: "notes"; readonly notes: readonly string[] }
  | { readonly kind: "failed"; readonly message: string; readonly path: KeyPath }
  | { readonly kind: "file"; readonly name: string; readonly bytes: Uint8Array<ArrayBuffer> }
  | { readonly kind: "measured"; readonly name: string; readonly text: string; readonly found: Box | string }
);
