// Writes a tree as a sum of products of a function of space and a function of time, where its form allows.
import { callTree, numberTree, type Tree } from "./parse.js";

export interface Product {
  readonly space: Tree;
  readonly time: Tree;
}

/** With more products than this, evaluating the whole at each step takes less memory. */
const mostProducts = 4;

const one = numberTree(1);

export function separateTree(tree: Tree): Product[] | undefined {
  const products = expand(tree);
  if (!products) return undefined;
  const byTime = new Map<string, Product>();
  for (const { space, time } of products) {
    const key = JSON.stringify(time);
    const earlier = byTime.get(key);
    byTime.set(key, { time, space: earlier ? callTree("+", earlier.space, space) : space });
  }
  return byTime.size <= mostProducts ? [...byTime.values()] : undefined;
}

function times(first: Tree, second: Tree): Tree {
  return first === one ? second : second === one ? first : callTree("*", first, second);
}

function over(first: Tree, second: Tree): Tree {
  return second === one ? first : callTree("/", first, second);
}

function negate({ space, time }: Product): Product {
  return { space: callTree("*", numberTree(-1), space), time };
}

function expand(tree: Tree): Product[] | undefined {
  if (!tree.inTime) return [{ space: tree, time: one }];
  if (!tree.inSpace || tree.kind !== "call") return [{ space: one, time: tree }];
  const [first, second] = tree.operands.map(separateTree);
  if (!first) return undefined;
  if (tree.name === "sin" || tree.name === "cos") return expandAngle(tree.name, first);
  if (!second) return undefined;
  if (tree.name === "+") return [...first, ...second];
  if (tree.name === "-") return [...first, ...second.map(negate)];
  if (tree.name === "*")
    return first.flatMap((left) =>
      second.map((right) => ({ space: times(left.space, right.space), time: times(left.time, right.time) })),
    );
  if (tree.name !== "/" || second.length > 1) return undefined;
  return first.map(({ space, time }) => ({
    space: over(space, second[0].space),
    time: over(time, second[0].time),
  }));
}

/** The addition formulas, for an angle that is a function of space plus a function of time. */
function expandAngle(name: "sin" | "cos", angle: readonly Product[]): Product[] | undefined {
  if (angle.some(({ space, time }) => space.inSpace && time.inTime)) return undefined;
  const sum = (inTime: boolean): Tree =>
    angle.reduce(
      (total, { space, time }) => (time.inTime === inTime ? callTree("+", total, times(space, time)) : total),
      numberTree(0),
    );
  const product = (ofSpace: string, ofTime: string): Product => ({
    space: callTree(ofSpace, sum(false)),
    time: callTree(ofTime, sum(true)),
  });
  return name === "sin"
    ? [product("sin", "cos"), product("cos", "sin")]
    : [product("cos", "cos"), negate(product("sin", "sin"))];
}
