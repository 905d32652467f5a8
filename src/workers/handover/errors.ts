// An error crosses threads as its message and its own keys, and gets its class back on the other side.
import { GridError } from "../../grid/grid-error.js";
import { ConvergenceError, InputError, NotFiniteError, OversetError } from "../../runtime/errors.js";

const classes = [GridError, InputError, NotFiniteError, ConvergenceError, OversetError];

export type PackedError =
  | { readonly kind: number; readonly message: string; readonly stack?: string; readonly keys: object }
  | { readonly kind: "other"; readonly error: Error }
  /** One of the caller's own functions threw it, so the caller's thread has it. */
  | { readonly kind: "callers" };

export function packError(given: unknown): PackedError {
  const error =
    given instanceof RangeError && /allocat|array (buffer )?length|out of memory/i.test(given.message)
      ? new InputError(
          [],
          "This problem needs more memory than the system would provide. Use a larger spacing.",
          "too-large",
        )
      : given;
  if (!(error instanceof OversetError))
    return { kind: "other", error: error instanceof Error ? error : new Error(String(error)) };
  const { message, stack } = error;
  return { kind: classes.findIndex((own) => error instanceof own), message, stack, keys: { ...error } };
}

export function unpackError(packed: PackedError, callers: unknown): unknown {
  if (packed.kind === "callers") return callers;
  if (packed.kind === "other") return packed.error;
  const { kind, message, stack, keys } = packed;
  const error = Object.assign(Reflect.construct(Error, [message], classes[kind]), keys);
  return Object.defineProperty(error, "stack", { value: stack, writable: true, configurable: true });
}
