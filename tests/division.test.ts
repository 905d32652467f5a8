import fc from "fast-check";
import { expect, it } from "vitest";
import { forEachNode, product, range } from "../src/algebra/arrays.js";
import { dealBlocks } from "../src/grid/ranks/bisection.js";
import { CostMap } from "../src/grid/ranks/cost-map.js";

const halo = 8;

function unitOf(nodes, costAt, isPeriodic = nodes.map(() => false), mayCut = nodes.map(() => true)) {
  const costs = new CostMap(nodes, mayCut);
  const last = nodes.map((count) => count - 1);
  forEachNode(
    nodes.map(() => 0),
    last,
    (node) => costs.add(node, 1, costAt(node)),
  );
  return { costs, isPeriodic };
}

it("blocks cover each node once, and leave room for their halos", () => {
  const axis = fc.record({ nodes: fc.integer({ min: 1, max: 90 }), isPeriodic: fc.boolean(), mayCut: fc.boolean() });
  const shapes = fc.array(fc.tuple(axis, axis), { minLength: 1, maxLength: 4 });
  const property = fc.property(shapes, fc.integer({ min: 2, max: 20 }), (all, ranks) => {
    const of = (axes, key) => axes.map((own) => own[key]);
    const units = all.map((axes) =>
      unitOf(of(axes, "nodes"), ([x]) => 1 + x, of(axes, "isPeriodic"), of(axes, "mayCut")),
    );
    dealBlocks(units, ranks, halo).forEach((blocks, place) => {
      const owners = new Map();
      for (const [rank, [first, last]] of blocks) {
        forEachNode(first, last, (node) => owners.set(node.join(), [...(owners.get(node.join()) ?? []), rank]));
        all[place].forEach(({ nodes, isPeriodic, mayCut }, along) => {
          const length = last[along] - first[along] + 1;
          if (length === nodes) return;
          expect(mayCut && length > halo).toBe(true);
          if (isPeriodic) expect(length + 2 * halo).toBeLessThanOrEqual(nodes);
        });
      }
      expect(owners.size).toBe(product(of(all[place], "nodes")));
      expect([...owners.values()].every(({ length }) => length === 1)).toBe(true);
    });
  });
  fc.assert(property, { seed: 10, numRuns: 40 });
});

it("a collar is shared once its work outweighs a few messages, however small a part of the whole it is", () => {
  const blocksOfCollar = (cost) =>
    dealBlocks([unitOf([300, 300], () => 1000), unitOf([400, 10], () => cost, [true, false])], 2, halo)[1].size;
  expect([blocksOfCollar(5), blocksOfCollar(100)]).toEqual([1, 2]);
});

it.each([2, 3, 7, 24])(
  "%i ranks get loads within a twentieth of even, round a hole and beside dear layers",
  (ranks) => {
    const background = ([x, y]) => (Math.hypot(x - 200, y - 150) < 120 ? 0 : y > 540 ? 8 : 1);
    const costs = [background, () => 9, () => 9];
    const units = [
      unitOf([700, 600], costs[0]),
      unitOf([900, 10], costs[1], [true, false]),
      unitOf([60, 10], costs[2]),
    ];
    const loads = range(ranks).fill(0);
    dealBlocks(units, ranks, halo).forEach((blocks, place) =>
      blocks.forEach((block, rank) => forEachNode(...block, (node) => (loads[rank] += costs[place](node)))),
    );
    expect(Math.max(...loads) / (loads.reduce((sum, load) => sum + load) / ranks)).toBeLessThan(1.05);
  },
);
