// A plane wave at one frequency on a stack of plane layers. Its two polarizations are scalars u: E along s, which lies in
// the planes and across the wave, or H along s. In each layer u = A e^(iq (z − start)) + B e^(−iq (z − end)), and u and u'/w
// are continuous, where w is μ for the first and ε for the second.
import { dot, range } from "../../algebra/arrays.js";
import { type Complex, divided, exponential, minus, plus, scaled, squareRoot, times } from "../../algebra/complex.js";
import { cross, lengthOf, normalized } from "../../geometry/solids/solid.js";
import type { KnownField, PlaneWave } from "./incident.js";

/** In the order in which the wave meets them. `start` and `end` are coordinates along the stack's axis. */
export interface Layer {
  readonly zone: number;
  readonly start: number;
  readonly end: number;
  readonly epsilon: Complex;
  readonly mu: number;
}

const one: Complex = [1, 0];

/** `backing` is what lies behind the last layer. The first has no loss. */
export function layeredField(
  layers: readonly Layer[],
  axis: number,
  backing: "open" | "pec" | "pmc",
  { direction, amplitude, isScalar }: PlaneWave,
  omega: number,
): KnownField {
  const [first] = layers;
  const wavenumber = omega * Math.sqrt(first.epsilon[0] * first.mu);
  const normal = [0, 0, 0].with(axis, Math.sign(direction[axis]));
  const lateral = direction.with(axis, 0).map((share) => wavenumber * share);
  const across = normalized(!isScalar && lengthOf(lateral) > 1e-12 * wavenumber ? cross(normal, lateral) : amplitude);
  const rates = layers.map(({ epsilon, mu }) =>
    squareRoot(minus(scaled(omega ** 2 * mu, [epsilon[0], Math.abs(epsilon[1])]), [dot(lateral, lateral), 0])),
  );
  const phaseOver = (layer: number, distance: number): Complex => exponential(times([0, distance], rates[layer]));
  const crossings = layers.map(({ start, end }, layer) => phaseOver(layer, Math.abs(end - start)));
  const entry = exponential([0, wavenumber * direction[axis] * first.start]);
  const incoming = [
    dot(across, amplitude),
    isScalar ? 0 : dot(across, cross(direction, amplitude)) * Math.sqrt(first.epsilon[0] / first.mu),
  ];

  const polarizations = incoming.map((strength, isMagnetic) => {
    const weights = layers.map(({ epsilon, mu }): Complex => (isMagnetic ? epsilon : [mu, 0]));
    // B over the forward wave at each layer's end, from the last layer back.
    const echoes: Complex[] = layers.map(() => [
      backing === "open" ? 0 : (backing === "pec") === !!isMagnetic ? 1 : -1,
      0,
    ]);
    const atStart = (layer: number): Complex => times(echoes[layer], times(crossings[layer], crossings[layer]));
    for (let layer = layers.length - 2; layer >= 0; layer--) {
      const own = times(divided(rates[layer], weights[layer]), plus(one, atStart(layer + 1)));
      const next = times(divided(rates[layer + 1], weights[layer + 1]), minus(one, atStart(layer + 1)));
      echoes[layer] = divided(minus(own, next), plus(own, next));
    }
    let forward = scaled(strength, entry);
    return layers.map((_, layer) => {
      const arrived = times(forward, crossings[layer]);
      const waves = [forward, times(arrived, echoes[layer])].map((size, isBack) => {
        const [flat, turned] = [lateral, normal].map((vector) => cross(vector, across));
        const factor = divided([isMagnetic ? -1 / omega : 1 / omega, 0], weights[layer]);
        const own = across.map((share) => scaled(share, size));
        const other = range(3).map((place) =>
          times(times(factor, size), plus([flat[place], 0], scaled((isBack ? -1 : 1) * turned[place], rates[layer]))),
        );
        return isMagnetic ? [...other, ...own] : [...own, ...other];
      });
      if (layer + 1 < layers.length)
        forward = divided(times(arrived, plus(one, echoes[layer])), plus(one, atStart(layer + 1)));
      return waves;
    });
  });

  return {
    zones: layers.map(({ zone }) => zone),
    crossesPlanes: true,
    recipe: { layered: [layers, axis, backing, { direction, amplitude, isScalar, shift: 0 }, omega] },
    at(point, zone) {
      const layer = layers.findIndex((other) => other.zone === zone);
      const along = exponential([0, dot(point, lateral)]);
      const distances = [point[axis] - layers[layer].start, layers[layer].end - point[axis]];
      const phases = distances.map((distance) => times(along, phaseOver(layer, normal[axis] * distance)));
      return range(6).map((place) =>
        polarizations.reduce<Complex>(
          (sum, all) => all[layer].reduce((inner, wave, which) => plus(inner, times(wave[place], phases[which])), sum),
          [0, 0],
        ),
      );
    },
  };
}
