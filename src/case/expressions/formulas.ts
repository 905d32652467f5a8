// Numbers, expressions and functions, as the formulas that the solvers read.
import { constantFormula, type Formula } from "../../geometry/formula.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import { quote } from "../suggest.js";
import type { PointFunction } from "./callings.js";
import { evaluateScalar, evaluateTree, rowEvaluator } from "./evaluate.js";
import { functions, loadSpecialFunctions } from "./functions.js";
import { ExpressionError, numberTree, parseExpression, type Tree, type Variables } from "./parse.js";
import { separateTree } from "./separate.js";

/** A formula that has been checked, and does not yet know where in the case it stands. */
export type Definition = Tree | PointFunction;

function usesSpecialFunction(tree: Tree): boolean {
  return (
    tree.kind === "call" && (functions.get(tree.name)?.isSpecial === true || tree.operands.some(usesSpecialFunction))
  );
}

/** Parses an expression, loads what it needs, and works it out at once if it is constant. */
export async function readExpression(text: string, variables: Variables): Promise<Tree> {
  const tree = parseExpression(text, variables);
  if (usesSpecialFunction(tree)) await loadSpecialFunctions();
  if (tree.inSpace || tree.inTime) return tree;
  const value = evaluateScalar(tree, 0);
  if (!Number.isFinite(value)) throw new ExpressionError(`${quote(text)} is ${value}, but must be finite.`);
  return numberTree(value);
}

const trees = new WeakMap<Formula, Tree>();

/** The expression that a formula was made from, if it was and that needs nothing loaded. */
export function plainTreeOf(formula: Formula): Tree | undefined {
  const tree = trees.get(formula);
  return tree && !usesSpecialFunction(tree) ? tree : undefined;
}

export function toFormula(definition: Definition | undefined, path: KeyPath, otherwise = 0): Formula {
  if (definition === undefined) return constantFormula(otherwise, path);
  if (typeof definition === "function") return functionFormula(definition, path);
  if (definition.kind === "number") return constantFormula(definition.value, path);
  const evaluate: Formula["evaluate"] = (coordinates, time, out) => evaluateTree(definition, coordinates, time, out);
  evaluate.onRows = (along, time) => rowEvaluator(definition, along, time);
  const formula: Formula = {
    path,
    constant: undefined,
    usesTime: definition.inTime,
    evaluate,
    separate: () =>
      separateTree(definition)?.map(({ space, time }) => ({
        space: toFormula(space, path),
        time: (at) => evaluateScalar(time, at),
      })),
  };
  trees.set(formula, definition);
  return formula;
}

/** The real and the imaginary part of a quantity that is given as one definition or as a pair. */
export function toComplexFormula(definitions: readonly Definition[] = [], path: KeyPath): [Formula, Formula] {
  const partAt = (part: number): Formula =>
    toFormula(definitions[part], definitions.length > 1 ? [...path, part] : path);
  return [partAt(0), partAt(1)];
}

function functionFormula(compute: PointFunction, path: KeyPath): Formula {
  const refuse = (returned: string): never => {
    throw new InputError(path, `the function returned ${returned}, but must return a number.`);
  };
  return {
    path,
    constant: undefined,
    separate: () => undefined,
    evaluate(coordinates, time, out) {
      if (compute.atPoints) {
        const fault = compute.atPoints(coordinates, time, out);
        return fault === undefined ? undefined : refuse(fault);
      }
      const point = coordinates.map(() => 0.5);
      for (let index = 0; index < out.length; index++) {
        for (let axis = 0; axis < point.length; axis++) point[axis] = coordinates[axis][index];
        const value = compute(point, time);
        out[index] = typeof value === "number" ? value : refuse(quote(value));
      }
    },
  };
}
