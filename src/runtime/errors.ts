/** What went wrong, as a word that a program can rely on. */
export type ErrorCode =
  "invalid-input" | "grid-failed" | "too-large" | "not-finite" | "aborted" | "disposed" | "backend-unavailable";

/** The keys that lead to a value in a case, such as `["bodies", 0, "radius"]`. */
export type KeyPath = readonly (string | number)[];

/** A key path as users write it, such as `bodies[0].radius`. */
export function formatPath(path: KeyPath): string {
  return path.map((key, position) => (typeof key === "number" ? `[${key}]` : position ? `.${key}` : key)).join("");
}

/** A number, short enough for a message. */
export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(4)));
}

/** A point, short enough for a message. Round-off in a coordinate that should be zero is dropped. */
export function formatPoint(point: ArrayLike<number>): string {
  const coordinates = Array.from(point);
  const noise = 1e-9 * Math.hypot(...coordinates);
  return `(${coordinates.map((value) => formatNumber(Math.abs(value) < noise ? 0 : value)).join(", ")})`;
}

/** Every error that this package throws on purpose. */
export class OversetError extends Error {
  override name = "OversetError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The input is at fault. `path` leads to the key to change, and the message starts with it. */
export class InputError extends OversetError {
  override name = "InputError";

  constructor(
    readonly path: KeyPath,
    detail: string,
    code: ErrorCode = "invalid-input",
  ) {
    super(code, path.length > 0 ? `${formatPath(path)}: ${detail}` : detail);
  }
}

/** A run produced a value that is not finite. */
export class NotFiniteError extends OversetError {
  override name = "NotFiniteError";

  constructor(
    readonly time: number,
    readonly step: number,
    readonly at: readonly number[],
    readonly component: string,
    remedy: string,
  ) {
    super(
      "not-finite",
      `The field stopped being finite at t = ${formatNumber(time)} (step ${step}), ` +
        `at ${formatPoint(at)} on "${component}". ${remedy}`,
    );
  }
}
