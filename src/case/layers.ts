// The absorbing layers that suit a problem's waves.
import { clamp } from "../algebra/arrays.js";
import { type Box, sideLengths } from "../geometry/box.js";
import type { LayerDesign } from "../grid/component.js";
import { speedError } from "../operators/dispersion.js";
import { supergridDesign } from "../operators/tuned-layer.js";

/** With a given spacing, the layers' echo is this share of the phase error, and no more than this. */
const echoShare = 0.3;
const mostEcho = 1e-4;

/** What is known of the error of a solver on a given spacing. */
export interface ErrorFloor {
  /** No echo below this is worth its cells. */
  readonly leastEcho: number;
  /** The field is taken to turn by at least so many radians across the box. */
  readonly leastPhase: number;
}

/** Layers for some frequencies. `wavenumbers` are the least and the greatest in the media that reach them. */
export function harmonicLayers(
  wavenumbers: readonly [number, number],
  echo: number | undefined,
  { leastEcho, leastPhase }: ErrorFloor,
): LayerDesign {
  const designs = new Map<number, LayerDesign>();
  return (site) => {
    const cellPhase = Math.max(wavenumbers[1] * site.spacing, leastPhase / site.boxCells);
    const matched = echoShare * (site.boxCells * cellPhase + 12) * speedError(site.order, cellPhase);
    const wanted = echo ?? clamp(matched, leastEcho, mostEcho);
    const design = designs.get(wanted) ?? supergridDesign({ wavenumbers, echo: wanted });
    designs.set(wanted, design);
    return design(site);
  };
}

/** Those for a run in time, over which waves go some distance. */
export function transientLayers(bounds: Box, distance: number, wavenumber: number, echo: number): LayerDesign {
  return supergridDesign({
    wavenumbers: [Math.min(0.3 / Math.max(distance, ...sideLengths(bounds)), wavenumber), wavenumber],
    echo,
  });
}
