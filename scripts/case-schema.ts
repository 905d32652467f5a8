// Derives the JSON Schema of a case. Its structure is that of the zod schema, and its descriptions are the comments on the
// public types, so a key that the types lack or leave unexplained is an error here.
import ts from "typescript";
import { planeCase, solidCase } from "../src/case/schema/case.js";
import { formOf } from "../src/case/schema/forms.js";

const isRefused = (json): boolean => json.not !== undefined;

/** Nested choices become one. */
function anyOf(choices) {
  const flat = choices.flatMap((choice) => choice.anyOf ?? [choice]);
  return flat.length === 1 ? flat[0] : { anyOf: flat };
}

function structureOf(schema) {
  const form = formOf(schema);
  if (form?.anyOf) return anyOf(form.anyOf.map(structureOf));
  if (form?.items) return { ...form.keywords, items: structureOf(form.items) };
  if (form?.values) return { type: "object", additionalProperties: structureOf(form.values) };
  if (form) return structuredClone(form.keywords);
  const { type, innerType, in: input, shape } = schema._zod.def;
  if (type === "pipe") return structureOf(input);
  if (innerType) return structureOf(innerType);
  if (type !== "object") throw new Error(`A schema of the kind ${type} has no form.`);
  const properties = Object.keys(shape).map((key) => [key, structureOf(shape[key])]);
  const required = Object.keys(shape).filter((key) => !["optional", "default"].includes(shape[key]._zod.def.type));
  return {
    type: "object",
    properties: Object.fromEntries(properties.filter(([, json]) => !isRefused(json))),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** Both dimensions in one schema, since an editor cannot tell them apart while a case is being typed. */
function caseStructure() {
  const [plane, solid] = [planeCase, solidCase].map(structureOf);
  const joined = (first, second) =>
    anyOf([...new Map([...first.anyOf, ...second.anyOf].map((json) => [JSON.stringify(json), json])).values()]);
  const { domain, bodies } = plane.properties;
  plane.properties = {
    $schema: { type: "string" },
    ...plane.properties,
    domain: joined(domain, solid.properties.domain),
    bodies: { ...bodies, items: joined(bodies.items, solid.properties.bodies.items) },
  };
  return plane;
}

/** Gives each key under a schema the comment that it has in one of some types. */
function describe(json, types: readonly ts.Type[], checker: ts.TypeChecker, path: string): void {
  const members = types.flatMap((type) => (type.isUnion() ? type.types : [type]));
  for (const choice of json.anyOf ?? []) describe(choice, members, checker, path);
  if (json.items)
    describe(
      json.items,
      members.flatMap((type) => type.getNumberIndexType() ?? []),
      checker,
      `${path}[]`,
    );
  if (!json.properties) return;

  const hasTag = (type: ts.Type, tag: string): boolean => {
    const [word] = json.required?.includes(tag) ? json.properties[tag].enum : [];
    return (
      !word ||
      checker.isTypeAssignableTo(checker.getStringLiteralType(word), checker.getTypeOfSymbol(type.getProperty(tag)))
    );
  };
  const keys = Object.keys(json.properties);
  const owner = members.find(
    (type) => keys.every((key) => type.getProperty(key)) && hasTag(type, "shape") && hasTag(type, "type"),
  );
  if (!owner) throw new Error(`No public type has the keys ${keys.join(", ")} of ${path}.`);
  for (const key of keys) {
    const symbol = owner.getProperty(key);
    const description = ts.displayPartsToString(symbol.getDocumentationComment(checker)).replaceAll("\n", " ");
    // A key of a mapped type, such as a component of a field, has nowhere to bear a comment.
    if (!description && symbol.declarations?.length) throw new Error(`${path}.${key} has no comment.`);
    describe(json.properties[key], [checker.getTypeOfSymbol(symbol)], checker, `${path}.${key}`);
    if (description) json.properties[key] = { description, ...json.properties[key] };
  }
}

/** Names each large part that stands more than once, after the key under which it first stands. */
function withDefinitions(root) {
  const counts = new Map<string, number>();
  const bare = ({ description, ...rest }) => [description, rest, JSON.stringify(rest)];
  const mapParts = (json, change, key) => ({
    ...json,
    ...(json.anyOf && {
      anyOf: json.anyOf.map((choice) => change(choice, choice.properties?.[choice.required?.[0]]?.enum?.[0] ?? key)),
    }),
    ...(json.items && { items: change(json.items, key) }),
    ...(json.properties && {
      properties: Object.fromEntries(Object.entries(json.properties).map(([name, part]) => [name, change(part, name)])),
    }),
  });
  const count = (json, key) => {
    const [, , text] = bare(json);
    counts.set(text, (counts.get(text) ?? 0) + 1);
    if (counts.get(text) === 1) mapParts(json, count, key);
  };
  count(root, "case");

  const [definitions, names] = [{}, new Map<string, string>()];
  const share = (json, key) => {
    const [description, rest, text] = bare(json);
    if (counts.get(text) < 2 || text.length < 100) return mapParts(json, share, key);
    if (!names.has(text)) {
      let name = key;
      for (let number = 2; name in definitions; number++) name = `${key}${number}`;
      names.set(text, name);
      definitions[name] = {};
      definitions[name] = mapParts(rest, share, key);
    }
    // Draft 7 ignores whatever stands beside a reference.
    const reference = { $ref: `#/definitions/${names.get(text)}` };
    return description ? { description, allOf: [reference] } : reference;
  };
  return { ...share(root, "case"), definitions };
}

export function caseSchema() {
  const entry = "src/case/types/case.ts";
  const program = ts.createProgram([entry], {
    strict: true,
    lib: ["lib.es5.d.ts"],
    types: [],
    module: ts.ModuleKind.NodeNext,
  });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const structure = caseStructure();
  describe(structure, [checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === "Case"))], checker, "case");
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A case for overset",
    ...withDefinitions(structure),
  };
}
