// The building blocks of the schema. Each words its own errors, so that they say what is allowed.
import * as z from "zod/mini";
import type { Complex } from "../../algebra/complex.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import { type Calling, toPointFunction, type UsersFunction } from "../expressions/callings.js";
import { type Definition, readExpression } from "../expressions/formulas.js";
import { ExpressionError, numberTree, type Variables } from "../expressions/parse.js";
import { didYouMean, mustBe } from "../suggest.js";
import { inSpace } from "./dimension.js";
import { type Form, withForm } from "./forms.js";

/** Thrown by a reader to refuse its value. */
export class Refusal extends Error {}

export { mustBe };

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** A value that a function reads, or refuses. `keywords` say in JSON Schema what it may take. */
export function reader<Value>(
  keywords: Form["keywords"],
  read: (value: unknown) => Value | Promise<Value>,
): z.ZodMiniType<Value> {
  const schema = z.transform(async (value: unknown, context): Promise<Value> => {
    try {
      return await read(value);
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof ExpressionError)) throw error;
      context.issues.push({ code: "custom", message: error.message, input: value });
      return z.NEVER;
    }
  });
  return withForm(schema, { keywords });
}

/** A value whose schema depends on the value itself. */
export function chosen<Value>(
  form: Form,
  choose: (value: unknown) => readonly [z.ZodMiniType<Value>, unknown],
): z.ZodMiniType<Value> {
  const chooser = z.transform(async (value: unknown, context): Promise<Value> => {
    const [schema, input] = choose(value);
    const result = await schema.safeParseAsync(input);
    for (const issue of result.error?.issues ?? []) context.issues.push({ ...issue, input } as z.core.$ZodRawIssue);
    return result.data as Value;
  });
  return withForm(chooser, form);
}

/** A value that has the first schema if it passes a test, and otherwise the second. */
export function either<First, Second>(
  isFirst: (value: unknown) => boolean,
  first: z.ZodMiniType<First>,
  second: z.ZodMiniType<Second>,
): z.ZodMiniType<First | Second> {
  return chosen<First | Second>({ anyOf: [first, second] }, (value) => [isFirst(value) ? first : second, value]);
}

/** A list, for which one of its items may stand alone. */
export function oneOrMore<Value>(
  item: z.ZodMiniType<Value>,
  items: z.ZodMiniType<Value[]>,
  isAlone: (value: unknown) => boolean,
): z.ZodMiniType<Value[]> {
  return chosen({ anyOf: [item, items] }, (value) => [items, isAlone(value) ? [value] : value]);
}

export function refused(message: string): z.ZodMiniType<never> {
  return reader({ not: {} }, () => Promise.reject(new Refusal(message)));
}

/** A key that may be left out. One that is given with no value is refused, since its value may have been lost. */
export function optional<Value>(schema: z.ZodMiniType<Value>): z.ZodMiniOptional<z.ZodMiniType<Value | undefined>> {
  return z.optional(
    chosen<Value | undefined>({ anyOf: [schema] }, (value) => [value === undefined ? z.undefined() : schema, value]),
  );
}

/** A mapping with no unknown key. `elsewhere` explains keys that users may expect, but that do not work here. */
export function mapping<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  elsewhere: Record<string, string> = {},
): z.ZodMiniObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys")
        return (
          mustBe(`a mapping with the keys ${keys.join(", ")}`, issue.input) +
          (issue.input === null ? " An empty one is written {}." : "")
        );
      const [key] = issue.keys;
      if (/[()]/.test(key))
        return "is not a known key. It looks like part of an expression: put expressions in quotes.";
      return Object.hasOwn(elsewhere, key)
        ? elsewhere[key]
        : `is not a known key. ${didYouMean(key, keys)}The keys here are ${keys.join(", ")}.`;
    },
  });
}

export function list<Value>(
  item: z.ZodMiniType<Value>,
  wanted: string,
  fewest: number,
  most: number,
): z.ZodMiniType<Value[]> {
  const items = z.array(item);
  const keywords = { type: fewest === 0 ? ["array", "null"] : "array", minItems: fewest, maxItems: most };
  return chosen<Value[]>({ keywords, items: item }, (given) => {
    // A list whose entries are all commented out is empty.
    const value = ArrayBuffer.isView(given)
      ? Array.from(given as Float64Array)
      : given === null && fewest === 0
        ? []
        : given;
    return [
      Array.isArray(value) && value.length >= fewest && value.length <= most ? items : refused(mustBe(wanted, value)),
      value,
    ];
  });
}

/** One of some words, in any case. */
export function word<const Word extends string>(
  words: readonly Word[],
  elsewhere: Record<string, string> = {},
): z.ZodMiniType<Word> {
  return reader({ enum: words }, (value) => {
    const plain = typeof value === "string" ? value.trim().toLowerCase() : "";
    const found = words.find((other) => other.toLowerCase() === plain);
    if (found) return found;
    const hint = Object.hasOwn(elsewhere, plain) ? elsewhere[plain] : didYouMean(plain, words);
    throw new Refusal(`${mustBe(words.length > 1 ? `one of ${words.join(", ")}` : words[0], value)} ${hint}`.trim());
  });
}

type Variant<Tag extends string, Options extends Record<string, z.core.$ZodShape>> = {
  [Name in keyof Options]: Record<Tag, Name> & z.output<z.ZodMiniObject<Options[Name]>>;
}[keyof Options];

/** A mapping whose `tag` says which other keys it has. A bare word stands for a mapping with only that tag. */
export function variants<const Tag extends string, Options extends Record<string, z.core.$ZodShape>>(
  tag: Tag,
  options: Options,
  elsewhere: { words?: Record<string, string>; keys?: Record<string, string> } = {},
): z.ZodMiniType<Variant<Tag, Options>> {
  const name = word(Object.keys(options), elsewhere.words);
  const schemas = new Map(
    Object.entries(options).map(([key, shape]) => [key, mapping({ [tag]: name, ...shape }, elsewhere.keys)]),
  );
  const anyKeys = Object.fromEntries(
    Object.values(options).flatMap((shape) => Object.keys(shape).map((key) => [key, z.optional(z.unknown())])),
  );
  const untagged = mapping({ [tag]: name, ...anyKeys }, elsewhere.keys);
  const bare = Object.keys(options).filter((key) =>
    Object.values(options[key]).every((own) => own._zod.def.type === "optional"),
  );
  const tagged = Object.entries(options).map(([key, shape]) => mapping({ [tag]: word([key]), ...shape }));
  return chosen({ anyOf: bare.length > 0 ? [word(bare), ...tagged] : tagged }, (value) => {
    const given = isMapping(value) ? value[tag] : value;
    const schema = schemas.get(typeof given === "string" ? given.trim().toLowerCase() : "");
    if (schema) return [schema, isMapping(value) ? value : { [tag]: value }] as never;
    if (isMapping(value)) return [given === undefined ? untagged : z.looseObject({ [tag]: name }), value] as never;
    return [tag === "type" ? name : untagged, value] as never;
  });
}

/** What a number may be, in the keywords of JSON Schema. */
interface Range {
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly multipleOf?: 1;
  readonly enum?: readonly number[];
}

function isIn(value: number, range: Range): boolean {
  const { minimum = value, maximum = value, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = range;
  const isListed = range.enum?.includes(value) ?? true;
  const isWithin = value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum;
  return isListed && isWithin && (!range.multipleOf || Number.isInteger(value));
}

/** A finite number, or an expression with no variable. */
export function number(wanted = "a number", range: Range = {}): z.ZodMiniType<number> {
  return reader({ anyOf: [{ type: "number", ...range }, { type: "string" }] }, async (value) => {
    const tree =
      typeof value === "string" &&
      (await readExpression(value, { coordinates: [], time: false }).catch(() => undefined));
    const found = tree && tree.kind === "number" ? tree.value : value;
    if (typeof found === "number" && isIn(found, range)) return found;
    throw new Refusal(mustBe(wanted, value));
  });
}

/** A value that `requireDimension` is to look at. */
function spatial<Value>(schema: z.ZodMiniType<Value>): z.ZodMiniType<Value> {
  return z.pipe(schema, z.transform(inSpace<Value>));
}

export const positive = number("a number above 0", { exclusiveMinimum: 0 });

export const notNegative = number("a number, 0 or more", { minimum: 0 });

export const share = number("a number from 0 to 1", { minimum: 0, maximum: 1 });

export function wholeNumber(least: number, most: number): z.ZodMiniType<number> {
  return number(`a whole number from ${least} to ${most}`, { minimum: least, maximum: most, multipleOf: 1 });
}

export const point = spatial(list(number(), "two or three coordinates, as in [0.5, 1]", 2, 3));

export const flag = reader({ type: "boolean" }, (value) => {
  const text = String(value).toLowerCase();
  if (["true", "yes", "on", "false", "no", "off"].includes(text)) return ["true", "yes", "on"].includes(text);
  throw new Refusal(mustBe("true or false", value));
});

/** A number, an expression or a function. */
export function formula(variables: Variables, calling: Calling = "point"): z.ZodMiniType<Definition> {
  return reader<Definition>({ type: ["number", "string"] }, (value) => {
    if (typeof value === "function") return toPointFunction(value as UsersFunction, calling);
    if (typeof value === "string") return readExpression(value, variables);
    if (typeof value === "number" && Number.isFinite(value)) return numberTree(value);
    const names = [...variables.coordinates, ...(variables.time ? ["t"] : [])];
    throw new Refusal(mustBe(`a finite number, or an expression in ${names.join(", ")}`, value));
  });
}

/** A function of some parameters takes them one by one. */
export function ofParameters(names: readonly string[]): z.ZodMiniType<Definition> {
  return formula({ coordinates: names, time: false }, "parameters");
}

export const ofPlace = spatial(formula({ coordinates: ["x", "y", "z"], time: false }));
export const ofPlaceAndTime = spatial(formula({ coordinates: ["x", "y", "z"], time: true }));

/** One value for a real part, or a list of two for a real and an imaginary part. */
export function realOrPair<Value>(part: z.ZodMiniType<Value>): z.ZodMiniType<Value[]> {
  const [pair, alone] = [
    list(part, "one value, or a real and an imaginary part as in [1, 0.5]", 2, 2),
    z.pipe(
      part,
      z.transform((value: Value) => [value]),
    ),
  ];
  return either(isList, pair, alone);
}

export const complexNumber = z.pipe(
  realOrPair(number()),
  z.transform(([re, im = 0]: number[]): Complex => [re, im]),
);

/** Checks a value, and throws the most telling of its faults: a mistyped key explains a missing one. */
export async function parse<Value>(schema: z.ZodMiniType<Value>, value: unknown, prefix: KeyPath = []): Promise<Value> {
  const result = await schema.safeParseAsync(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [
    ...prefix,
    ...(issue.path as (string | number)[]),
    ...(issue.code === "unrecognized_keys" ? [issue.keys[0]] : []),
  ];
  throw new InputError(path, path.length > 0 ? issue.message : `A case ${issue.message}`);
}
