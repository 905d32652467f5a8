// VTK's XML formats, for ParaView: a structured grid (.vts) per component, a multiblock (.vtm) of them, and a
// collection (.pvd) of those over time.
import type { Block } from "../grid/blocks.js";
import { PointKind } from "../grid/component.js";

/** The values in a vtkGhostType array that blank a point and a cell. */
const hiddenPoint = 2;
const hiddenCell = 32;

function escapeXml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function opening(type: string): string {
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;
}

/** A block, with any arrays of values by name. The first is shown by default. */
export interface NamedBlock extends Block {
  readonly arrays?: Record<string, Float64Array>;
}

/**
 * One component, with raw binary data appended. Holes are blanked, and so are the cells that touch them. Values are
 * written as 0 in holes, so that ranges stay finite.
 */
export function encodeStructuredGrid(
  { size, coordinates, kinds, arrays = {} }: NamedBlock,
  time?: number,
): (string | Uint8Array)[] {
  const [columns, rows, planes = 1] = size;
  const points = new Float64Array(3 * kinds.length);
  coordinates.forEach((along, axis) => along.forEach((position, index) => (points[3 * index + axis] = position)));
  const corners = [0, 1, columns, columns + 1].flatMap((offset) =>
    planes > 1 ? [offset, offset + columns * rows] : [offset],
  );
  const cellGhosts = new Uint8Array((columns - 1) * (rows - 1) * Math.max(1, planes - 1)).map((_, cell) => {
    const row = Math.floor(cell / (columns - 1));
    const first = cell + row + columns * Math.floor(row / (rows - 1));
    return corners.some((offset) => kinds[first + offset] === PointKind.unused) ? hiddenCell : 0;
  });

  const appended: Uint8Array[] = [];
  let offset = 0;
  const array = (name: string, data: Float64Array | Uint8Array, attributes = ""): string => {
    const type = data instanceof Float64Array ? "Float64" : "UInt8";
    const element = `<DataArray type="${type}" Name="${name}"${attributes} format="appended" offset="${offset}"/>`;
    appended.push(
      new Uint8Array(BigUint64Array.of(BigInt(data.byteLength)).buffer),
      new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    );
    offset += 8 + data.byteLength;
    return element;
  };
  const extent = `0 ${columns - 1} 0 ${rows - 1} 0 ${planes - 1}`;
  const lines = [
    `<StructuredGrid WholeExtent="${extent}">`,
    time === undefined
      ? ""
      : `<FieldData>${array("TimeValue", Float64Array.of(time), ' NumberOfTuples="1"')}</FieldData>`,
    `<Piece Extent="${extent}">`,
    `<PointData Scalars="${Object.keys(arrays)[0] ?? "kind"}">`,
    ...Object.entries(arrays).map(([name, values]) =>
      array(
        name,
        values.map((value, index) => (kinds[index] === PointKind.unused ? 0 : value)),
      ),
    ),
    array("kind", kinds),
    array(
      "vtkGhostType",
      kinds.map((kind) => (kind === PointKind.unused ? hiddenPoint : 0)),
    ),
    "</PointData>",
    `<CellData>${array("vtkGhostType", cellGhosts)}</CellData>`,
    `<Points>${array("Points", points, ' NumberOfComponents="3"')}</Points>`,
    "</Piece>",
    "</StructuredGrid>",
    '<AppendedData encoding="raw">',
  ];
  return [
    `${opening("StructuredGrid")}${lines.filter(Boolean).join("\n")}\n_`,
    ...appended,
    "\n</AppendedData>\n</VTKFile>\n",
  ];
}

export function encodeMultiblock(blocks: readonly { name: string; file: string }[]): string {
  const entries = blocks.map(
    ({ name, file }, index) => `<DataSet index="${index}" name="${escapeXml(name)}" file="${escapeXml(file)}"/>\n`,
  );
  return `${opening("vtkMultiBlockDataSet")}<vtkMultiBlockDataSet>\n${entries.join("")}</vtkMultiBlockDataSet>\n</VTKFile>\n`;
}

export function encodeCollection(snapshots: readonly { time: number; file: string }[]): string {
  const entries = snapshots.map(
    ({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`,
  );
  return `${opening("Collection")}<Collection>\n${entries.join("")}</Collection>\n</VTKFile>\n`;
}
