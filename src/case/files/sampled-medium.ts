// A property of the medium from a file of samples. The schemes need it smooth and positive, so its logarithm is filtered.
import { extent, product, range } from "../../algebra/arrays.js";
import { FormatError } from "../../formats/readers/format-error.js";
import { isNpy, readNpy, readRaw, readSegy } from "../../formats/readers/samples.js";
import type { Box } from "../../geometry/box.js";
import type { Lattice } from "../../geometry/lattices/lattice.js";
import { smoothedLattice, splineWidth } from "../../geometry/lattices/smoothing.js";
import { formatNumber, formatPath, formatPoint, InputError, type KeyPath } from "../../runtime/errors.js";
import type { PointFunction } from "../expressions/callings.js";
import type { SampledSettings } from "../schema/files.js";

export interface SampledMedium {
  readonly at: PointFunction;
  /** Notes on it, for a grid of some bounds and spacing. */
  describe(bounds: Box, spacing: number): string[];
}

/** No property of a real medium varies by more than this, but bytes in the wrong order do. */
const widestRange = 1e12;

const axisNames = "xyz";

/** `spacing` is that of the grid, if it is known. */
export function buildSampledMedium(settings: SampledSettings, path: KeyPath, spacing?: number): SampledMedium {
  const { file, from, to, scale = 1, smoothing } = settings;
  if (to.length !== from.length || from.some((start, axis) => start === to[axis]))
    throw new InputError(
      [...path, "to"],
      "must differ from `from` along each axis: they are where the first and the last sample lie.",
    );
  const { samples, axes, isRaw } = readSamples(settings, path);
  const counts = from.map((_, axis) => samples.counts[axes.indexOf(axis)]);
  if (counts.includes(1))
    throw new FormatError(`has ${counts.join(" × ")} samples, and needs at least two along each axis.`);
  const steps = counts.map((count, axis) => (to[axis] - from[axis]) / (count - 1));
  const [least, most] = requirePositive(samples, isRaw);
  for (let index = 0; index < samples.values.length; index++) samples.values[index] = Math.log(samples.values[index]);

  const wanted = smoothing ?? Number((spacing ?? 0).toPrecision(2));
  const widths = steps.map((step) => (smoothing === 0 ? 0 : Math.max(wanted, splineWidth * Math.abs(step))));
  const logarithmAt = smoothedLattice(
    samples,
    axes.map((axis) => widths[axis] / Math.abs(steps[axis])),
  );
  const place = new Float64Array(axes.length);
  const lengths = (values: readonly number[]): string =>
    [...new Set(values.map(formatNumber))].length > 1 ? values.map(formatNumber).join(" × ") : formatNumber(values[0]);
  return {
    at(point) {
      if (point.length !== axes.length)
        throw new InputError([...path, "from"], `must have ${point.length} coordinates, as the region does.`);
      for (let own = 0; own < axes.length; own++) place[own] = (point[axes[own]] - from[axes[own]]) / steps[axes[own]];
      return scale * Math.exp(logarithmAt(place));
    },
    describe({ min, max }, gridSpacing) {
      const reaches = steps.map((step, axis) => extent([from[axis] - step, to[axis] + step]));
      const covers = reaches.every(([first, last], axis) => min[axis] >= first && max[axis] <= last);
      if (reaches.some(([first, last], axis) => max[axis] < first || min[axis] > last))
        throw new InputError(
          [...path, "from"],
          `puts the samples between ${formatPoint(from)} and ${formatPoint(to)}, which is wholly outside the region. Check the units and signs of \`from\` and \`to\`.`,
        );
      const gaps = steps.map(Math.abs);
      const swapped = steps.map((_, axis) => Math.abs(to[axis] - from[axis]) / (counts[counts.length - 1 - axis] - 1));
      const isEven = (values: readonly number[]): boolean => Math.max(...values) < 1.02 * Math.min(...values);
      const facts = [
        `${counts.join(" × ")} samples, ${lengths(gaps)} apart, from ${formatNumber(scale * least)} to ${formatNumber(scale * most)}`,
        smoothing === 0 ? "they are interpolated" : `detail finer than ${lengths(widths)} is averaged`,
        !covers &&
          `they lie between ${formatPoint(from)} and ${formatPoint(to)}, and the region goes further, where the medium levels off`,
        !isEven(gaps) && isEven(swapped) && "they would be evenly spaced with their axes swapped, so check `fastest`",
        gaps.some((gap, axis) => Math.max(gap * splineWidth, widths[axis]) < 0.6 * gridSpacing) &&
          `the grid may miss their finest detail, unless smoothing is about ${formatNumber(gridSpacing)}`,
      ];
      return [`${formatPath(path)} (${file.name}): ${facts.filter(Boolean).join("; ")}.`];
    },
  };
}

/** `axes` are those of space along which the samples' own axes lie. */
function readSamples(settings: SampledSettings, path: KeyPath): { samples: Lattice; axes: number[]; isRaw: boolean } {
  const { file, size, byteOrder, from } = settings;
  const format =
    settings.format ??
    (isNpy(file.bytes) || /\.npy$/i.test(file.name) ? "npy" : /\.se?gy$/i.test(file.name) ? "segy" : "raw");
  const dimension = from.length;
  if (size ? size.length !== dimension : format === "raw" || (format === "segy" && dimension === 3)) {
    const otherwise =
      format === "raw" ? ' This file is taken to be raw float32; if it is SEG-Y, give the format "segy".' : "";
    throw new InputError(
      [...path, "size"],
      `must give the number of samples along each of the ${dimension} axes.${otherwise}`,
    );
  }
  if (byteOrder && format !== "raw")
    throw new InputError([...path, "byteOrder"], `is for raw files. A ${format} file gives its own. Remove it.`);
  const axes = axesOf(
    settings.fastest ?? { raw: undefined, npy: "x", segy: axisNames[dimension - 1] }[format],
    dimension,
    path,
  );
  const wanted = size && axes.map((axis) => size[axis]);
  if (format === "raw") return { samples: readRaw(file.bytes, wanted ?? [], byteOrder ?? "little"), axes, isRaw: true };

  const found = format === "npy" ? readNpy(file.bytes) : readSegy(file.bytes);
  // The traces of a volume follow each other line by line.
  const isVolume = format === "segy" && wanted?.[0] === found.counts[0] && product(wanted) === found.values.length;
  const counts = isVolume ? wanted : found.counts;
  if (counts.length !== dimension && !wanted)
    throw new FormatError(`has ${counts.length} axes, but \`from\` and \`to\` have ${dimension} coordinates.`);
  if (wanted && String(wanted) !== String(counts))
    throw new InputError(
      [...path, "size"],
      `does not fit ${file.name}, which has ${counts.slice(1).reverse().join(" × ")} ${format === "npy" ? "rows" : "traces"} of ${counts[0]} samples along ${axisNames[axes[0]]}. Check it, and \`fastest\`.`,
    );
  return { samples: { ...found, counts }, axes, isRaw: false };
}

function axesOf(fastest: string | readonly string[] | undefined, dimension: number, path: KeyPath): number[] {
  const all = range(dimension);
  const given = [fastest ?? []].flat().map((name) => axisNames.indexOf(name));
  const axes = given.length > 1 ? given : [all, all.toReversed()].find(([first]) => first === given[0]);
  if (axes && String(axes.toSorted()) === String(all)) return axes;
  const choices = dimension === 2 ? "x or y" : "x, z, or a list such as [z, x, y] from the fastest axis to the slowest";
  throw new InputError(
    [...path, "fastest"],
    `must be the axis along which the file's neighbouring samples lie: ${choices}.`,
  );
}

/** Returns the least and the greatest. */
function requirePositive({ counts, values }: Lattice, isRaw: boolean): [number, number] {
  const remedy = isRaw ? " The byteOrder may be the other one." : "";
  const bad = values.findIndex((value) => !(value > 0 && value < Infinity));
  if (bad >= 0) {
    const where = `sample ${bad % counts[0]} of row or trace ${Math.floor(bad / counts[0])}, counting from 0,`;
    throw new FormatError(`${where} is ${formatNumber(values[bad])}, but each must be positive and finite.${remedy}`);
  }
  const [least, most] = extent(values);
  if (most < widestRange * least && least > 1e-30 && most < 1e30) return [least, most];
  throw new FormatError(
    `its samples go from ${formatNumber(least)} to ${formatNumber(most)}, as no medium's do.${remedy}`,
  );
}
