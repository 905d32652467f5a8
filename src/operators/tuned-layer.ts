// Absorbing layers for a band of frequencies: the thinnest of a family whose echo, by layer-echo.ts, is weak enough.
import { range } from "../algebra/arrays.js";
import type { Layer } from "../geometry/mapping.js";
import { stretchedLayer, thinnestLayer } from "../grid/absorbing-layer.js";
import type { LayerDesign } from "../grid/component.js";
import { layerEchoes } from "./layer-echo.js";

export interface LayerNeeds {
  /** The least and the greatest ω/c at the absorbing sides. */
  readonly wavenumbers: readonly [number, number];
  /** The largest share of a wave that may come back. */
  readonly echo: number;
}

/**
 * Supergrid profiles that minimise the echo, from the thinnest layers to the thickest. In terms of the share t of the
 * depth, ln growth rises as t^`power` once t passes `onset`, to `excess` more than squeezes the longest wave to a cell.
 * Damping sets in as t^`dampingPower` up to `dampingOnset`, and falls as the growth passes `knee`.
 */
const profiles = [
  { weakestEcho: 1e-5, excess: 6.2, onset: 0.037, power: 1.55, dampingOnset: 0.15, dampingPower: 3.2, knee: 8.6 },
  { weakestEcho: 3e-7, excess: 5, onset: 0.097, power: 1.6, dampingOnset: 0.22, dampingPower: 3.6, knee: 3 },
  { weakestEcho: 0, excess: 4.8, onset: 0.05, power: 1.75, dampingOnset: 0.26, dampingPower: 2.7, knee: 2.3 },
];

const thickestLayer = 400;

/** What a layer is made for. Lengths count cells. */
interface Site {
  readonly longestWave: number;
  /** Waves that meet the layer with a smaller cosine than this count for less, in proportion. */
  readonly grazing: number;
  readonly echo: number;
}

function supergrid(cells: number, { longestWave, grazing, echo }: Site): Layer {
  const { excess, onset, power, dampingOnset, dampingPower, knee } =
    profiles.find(({ weakestEcho }) => echo >= weakestEcho) ?? profiles[0];
  const rise = (share: number): number => share ** 6 / (share ** 2 + onset ** 2) ** (3 - power / 2);
  const exponent = (excess + Math.log(longestWave / (2 * Math.PI * grazing))) / rise(1);
  const growth = (depth: number): number => Math.exp(exponent * rise(depth / cells));
  const damping = (depth: number): number =>
    (1 - Math.exp(-((depth / (dampingOnset * cells)) ** dampingPower))) / (1 + growth(depth) / knee);
  return stretchedLayer(cells, growth, damping);
}

/** A perfectly matched layer in which σ/c rises as a power of the depth, and has some integral. */
function matched(cells: number, power: number, integral: number, rate = 1): Layer {
  const conductivity = (depth: number): number => ((rate * integral * (power + 1)) / cells) * (depth / cells) ** power;
  return {
    ...stretchedLayer(
      cells,
      () => 1,
      () => 0,
    ),
    conductivity,
  };
}

/** `make` gives a layer for the model, where the speed and the spacing are 1, or for the grid if told the spacing. */
function thinnest(
  { wavenumbers, echo }: LayerNeeds,
  make: (cells: number, site: Site, spacing?: number) => Layer,
): LayerDesign {
  const known = new Map<string, Layer>();
  const design: LayerDesign = ({ spacing, boxCells, order, cells: wished }) => {
    const [least, most] = wavenumbers.map((wavenumber) => Math.min(2, wavenumber * spacing));
    const longestWave = (2 * Math.PI) / least;
    const site = { longestWave, echo, grazing: Math.min(0.5, Math.sqrt(longestWave / boxCells)) };
    const cosines = [1, ...range(8).map((index) => 0.8 * (site.grazing / 6.4) ** (index / 7))];
    const isQuiet = (layer: Layer): boolean =>
      [...new Set([most, least])].every((wavenumber) =>
        layerEchoes(layer, order, wavenumber, cosines).every(
          (size, index) => size * Math.min(1, cosines[index] / site.grazing) <= echo,
        ),
      );
    let cells = wished ?? Math.max(thinnestLayer, Math.round(-9 * Math.log10(echo)));
    while (!wished && cells < thickestLayer && !isQuiet(make(cells, site))) cells = Math.ceil(1.07 * cells);
    return make(cells, site, spacing);
  };
  return (place) => {
    const key = JSON.stringify(place);
    const layer = known.get(key) ?? design(place);
    known.set(key, layer);
    return layer;
  };
}

/** Stretched and damped cells, which WaveHoltz can step. */
export function supergridDesign(needs: LayerNeeds): LayerDesign {
  return thinnest(needs, supergrid);
}

/** A perfectly matched layer as quiet as is needed, for a medium that has some speed there. */
export function matchedDesign(needs: LayerNeeds, speed: number): LayerDesign {
  return thinnest(needs, (cells, { grazing, echo }, spacing) =>
    matched(cells, 4, -Math.log(echo) / (0.25 * grazing), spacing ? speed / spacing : 1),
  );
}

/** The layer of the MatExPre paper: a wavelength δ thick, with σ = 20 (c/δ) (depth/δ)². */
export function oneWavelengthDesign(wavenumber: number, speed: number): LayerDesign {
  return ({ spacing, order, cells }) =>
    matched(
      cells ?? Math.min(thickestLayer, Math.max(order + 2, Math.round((2 * Math.PI) / (wavenumber * spacing)))),
      2,
      20 / 3,
      speed / spacing,
    );
}
