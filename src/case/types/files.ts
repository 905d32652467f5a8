import type { Constant, Point } from "./values.js";

/** The name of a file, which `readFile` is asked for, or its bytes. */
export type FileSource = string | Uint8Array | ArrayBuffer;

/** What is read from a file. */
export interface FromFile {
  /** Its name, which for the command is relative to the case. In code it may be its bytes. */
  file: FileSource;
}

/** Points from a file. They are scaled, and then moved. */
export interface PlacedFile extends FromFile {
  /** A factor on each coordinate. The default is 1. */
  scale?: Constant;
  /** What is added to each point, last of all. */
  offset?: Point;
}

/** A side of a box, as a list of points. */
export interface ProfileFile extends PlacedFile {
  /** How far the smooth wall may lie from the file's points. */
  tolerance?: Constant;
}

/** A closed wall from a file. It is scaled, then turned about the origin, and then moved. */
export interface OutlineFile extends ProfileFile {
  /** By default it is told from the file. */
  format?: "airfoil" | "points" | "polygon" | "svg";
  /** How far it is turned about the origin once it is scaled, in degrees, anticlockwise. */
  angle?: Constant;
}

/** A property of the medium, from an even lattice of samples in a raw float32, `.npy` or SEG-Y file. */
export interface SampledFile extends FromFile {
  /** Where the first sample lies. */
  from: Point;
  /** Where the last sample lies. */
  to: Point;
  /** By default it is told from the file. */
  format?: "raw" | "npy" | "segy";
  /** The numbers of samples along x, y and z. A raw file needs them, and so does a SEG-Y volume. */
  size?: readonly Constant[];
  /** The axis along which the samples of a row or a trace lie. A raw file needs it. A list gives every axis, fastest first. */
  fastest?: "x" | "y" | "z" | readonly ("x" | "y" | "z")[];
  /** Of a raw file. The default is `little`. */
  byteOrder?: "little" | "big";
  /** A factor on each sample, such as 1000 from km/s to m/s. */
  scale?: Constant;
  /** The length below which detail is averaged. By default it is the grid's spacing; 0 interpolates. */
  smoothing?: Constant;
}
