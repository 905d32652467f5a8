/** What went wrong, as a word that a program can rely on. */
export type ErrorCode =
  | "invalid-input"
  | "grid-failed"
  | "too-large"
  | "not-finite"
  | "not-converged"
  | "aborted"
  | "timed-out"
  | "checkpoint-damaged"
  | "checkpoint-mismatch"
  | "disposed"
  | "worker-failed"
  | "rank-lost"
  | "backend-unavailable"
  | "mpi-unavailable";

/** The keys that lead to a value in a case, such as `["bodies", 0, "radius"]`. */
export type KeyPath = readonly (string | number)[];

/** A key path as users write it, such as `bodies[0].radius`. */
export function formatPath(path: KeyPath): string {
  return path.map((key, position) => (typeof key === "number" ? `[${key}]` : position ? `.${key}` : key)).join("");
}

/** A number, short enough for a message. */
export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return Math.abs(rounded) >= 1e12 ? rounded.toExponential() : String(rounded);
}

/** A point for a message: as typed if that is short, and otherwise to four digits, or three decimals if that is more. */
export function formatPoint(point: ArrayLike<number>): string {
  const coordinates = Array.from(point);
  const noise = 1e-9 * Math.hypot(...coordinates);
  const format = (value: number): number => {
    if (Number(value.toPrecision(11)) === value && Math.abs(value) > 1e-3 * noise) return value;
    return Math.abs(value) < noise ? 0 : Number(Math.abs(value) >= 10 ? value.toFixed(3) : value.toPrecision(4));
  };
  return `(${coordinates.map(format).join(", ")})`;
}

/** Every error that this package throws on purpose. */
export class OversetError extends Error {
  /** That of its class. */
  override name = "OversetError";

  constructor(
    /** What went wrong, as a word that a program can rely on. */
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function abortedError(reason: unknown): OversetError {
  return Object.assign(new OversetError("aborted", "The solve was aborted.", { cause: reason }), {
    name: "AbortError",
  });
}

/** `secondsLeft` is given if a solve is given up before its time has run out. */
export function timedOutError(limit: number, secondsLeft?: number): OversetError {
  const what = secondsLeft
    ? `would take about ${formatNumber(Number(secondsLeft.toPrecision(1)))} s`
    : "ran out of time";
  return new OversetError(
    "timed-out",
    `The solve ${what}: limits.seconds allows ${formatNumber(limit)}. Raise that, or use a coarser grid or a shorter run.`,
  );
}

/** The input is at fault. `path` leads to the key to change, and the message starts with it. */
export class InputError extends OversetError {
  /** That of its class. */
  override name = "InputError";

  constructor(
    /** The keys that lead to the value at fault. */
    readonly path: KeyPath,
    detail: string,
    code: ErrorCode = "invalid-input",
  ) {
    super(code, path.length > 0 ? `${formatPath(path)}: ${detail}` : detail);
  }
}

/** A run produced a value that is not finite. */
export class NotFiniteError extends OversetError {
  /** That of its class. */
  override name = "NotFiniteError";

  constructor(
    /** When it was found. */
    readonly time: number,
    /** The step at which it was found. */
    readonly step: number,
    /** Where it was found. */
    readonly at: readonly number[],
    /** The name of the grid that it lay on. */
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

/** An iteration stopped short of its tolerance. */
export class ConvergenceError extends OversetError {
  /** That of its class. */
  override name = "ConvergenceError";

  constructor(
    message: string,
    /** The relative residual after each iteration. */
    readonly residuals: readonly number[],
    /** The angular frequency of a resonance that is near enough to be the cause, if one was found. */
    readonly resonance?: number,
  ) {
    super("not-converged", message);
  }
}
