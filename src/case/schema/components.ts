import * as z from "zod/mini";
import { annulusSide, componentBoxSide, componentSide, onEachSide } from "./boundaries.js";
import { file } from "./files.js";
import {
  list,
  mustBe,
  number,
  ofParameters,
  oneOrMore,
  optional,
  point,
  positive,
  reader,
  Refusal,
  variants,
  wholeNumber,
} from "./values.js";

const ofUnitCube = ofParameters(["r", "s", "t"]);
const radii = list(positive, "two numbers above 0", 2, 2);

const name = reader({ type: "string", minLength: 1, maxLength: 80 }, (given) => {
  if (typeof given === "string" && /^[^\p{Cc}]{1,80}$/u.test(given)) return given;
  throw new Refusal(mustBe("one line of text, up to 80 characters long", given));
});
const cells = list(wholeNumber(1, 1_000_000), "two or three numbers of cells", 2, 3);
const anyComponent = { name: optional(name), cells, priority: optional(number()) };

const blockNumber = wholeNumber(0, 10_000);
const numberList = list(blockNumber, "a block's number, or a list of up to 1000 of them", 1, 1000);
const blockNumbers = oneOrMore(blockNumber, numberList, (given) => !Array.isArray(given));

export const component = variants("shape", {
  box: {
    ...anyComponent,
    min: point,
    max: point,
    boundary: componentBoxSide,
    ...onEachSide(componentBoxSide),
  },
  annulus: { ...anyComponent, center: point, radii, inner: annulusSide, outer: annulusSide },
  mapping: {
    ...anyComponent,
    x: ofUnitCube,
    y: ofUnitCube,
    z: optional(ofUnitCube),
    boundary: componentSide,
    rmin: componentSide,
    rmax: componentSide,
    smin: componentSide,
    smax: componentSide,
    tmin: componentSide,
    tmax: componentSide,
  },
  plot3d: {
    ...anyComponent,
    // The block's own are filled in when it is read.
    cells: z._default(cells, () => []),
    file,
    block: optional(blockNumbers),
    dimension: optional(wholeNumber(2, 3)),
    scale: optional(positive),
    offset: optional(point),
    boundary: componentSide,
    imin: componentSide,
    imax: componentSide,
    jmin: componentSide,
    jmax: componentSide,
    kmin: componentSide,
    kmax: componentSide,
  },
});

export type ComponentSettings = z.output<typeof component>;
export type Plot3dSettings = Extract<ComponentSettings, { shape: "plot3d" }>;
