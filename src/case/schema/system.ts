import * as z from "zod/mini";
import { withForm } from "./forms.js";
import {
  chosen,
  isMapping,
  mapping,
  mustBe,
  notNegative,
  number,
  ofParameters,
  ofPlaceAndTime,
  optional,
  positive,
  refused,
} from "./values.js";
import type { Definition } from "../expressions/formulas.js";

const mostFields = 12;

/** The names that an equation may use: [axis][field]. */
function derivativeNames(names: readonly string[]): string[] {
  return ["x", "y", "z"].flatMap((axis) => names.map((name) => `${name}_${axis}`));
}

/** A mapping from each of some names. */
function byName(
  names: readonly string[],
  value: z.ZodMiniType<Definition | undefined>,
): z.ZodMiniType<Record<string, Definition>> {
  return mapping(Object.fromEntries(names.map((name) => [name, value]))) as z.ZodMiniType<Record<string, Definition>>;
}

function equationsIn(given: unknown): z.ZodMiniType<Record<string, Definition>> {
  const names = isMapping(given) ? Object.keys(given) : [];
  if (names.length === 0 || names.length > mostFields)
    return refused(mustBe(`a mapping from 1 to ${mostFields} fields to their rates, as in { u: "-2*u_x" }`, given));
  const bad = names.find(
    (name) => !/^[A-Za-z][A-Za-z\d]{0,15}$/.test(name) || /^(at|[xyzt])$/.test(name) || name in {},
  );
  if (bad !== undefined)
    return refused(
      `cannot have a field named ${JSON.stringify(bad)}. A name is up to 16 letters and digits, and is not x, y, z, t, at, or a member of every object such as valueOf.`,
    );
  const alike = names.find((name, index) =>
    names.slice(0, index).some((other) => other.toLowerCase() === name.toLowerCase()),
  );
  if (alike) return refused(`has two fields named ${alike} but for their case, whose files would be one. Rename one.`);
  return byName(names, ofParameters(derivativeNames(names)));
}

export interface SystemSettings {
  readonly equations: Record<string, Definition>;
  readonly initial?: Record<string, Definition | undefined>;
  readonly endTime: number;
  readonly adaptive?: number;
  readonly cfl?: number;
  readonly timeStep?: number;
}

function systemOf(equations: z.ZodMiniType, initial: z.ZodMiniType): z.ZodMiniType<SystemSettings> {
  const keys = {
    equations,
    initial: optional(initial),
    endTime: notNegative,
    adaptive: optional(number("a tolerance from 1e-15 to 0.01", { minimum: 1e-15, maximum: 0.01 })),
    cfl: optional(positive),
    timeStep: optional(positive),
  };
  return mapping(keys, {
    method: "is not needed: a system is always solved by Hermite's method. Remove it.",
  }) as z.ZodMiniType<SystemSettings>;
}

const anyFields = withForm(z.unknown(), { values: ofPlaceAndTime });

export const system = chosen({ anyOf: [systemOf(anyFields, anyFields)] }, (given) => {
  const equations = isMapping(given) ? given.equations : undefined;
  const names = isMapping(equations) ? Object.keys(equations) : [];
  const rates = equationsIn(equations);
  return [systemOf(rates, names.length > 0 ? byName(names, optional(ofPlaceAndTime)) : rates), given];
});
