import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createEngine, createGrid, createWaveSolver } from "../src/index.js";
import { Heap } from "../src/runtime/heap.js";
import { JavaScriptBackend } from "../src/runtime/javascript-backend.js";

it("the heap hands out zeroed blocks that never overlap, and takes them all back", () => {
  const actions = fc.array(fc.record({ bytes: fc.nat(3000), free: fc.option(fc.nat()) }), { maxLength: 80 });
  const property = fc.property(actions, (list) => {
    const heap = new Heap(new JavaScriptBackend());
    const first = heap.allocate(8);
    heap.free(first);
    const live = [];
    list.forEach(({ bytes, free }, mark) => {
      if (free !== null && free % 2 && live.length > 0) return heap.free(live.splice(free % live.length, 1)[0].address);
      const address = heap.allocate(bytes);
      const block = new Uint8Array(heap.buffer, address, bytes);
      expect(address % 64).toBe(0);
      expect(block.some(Boolean)).toBe(false);
      block.fill(mark + 1);
      live.push({ address, bytes, mark });
    });
    for (const { address, bytes, mark } of live) {
      expect(new Uint8Array(heap.buffer, address, bytes).every((value) => value === mark + 1)).toBe(true);
      heap.free(address);
    }
    expect(heap.bytesInUse).toBe(0);
    expect(heap.allocate(1e6)).toBe(first);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

describe.each(["simd", "js"])("an engine on %s", (backend) => {
  const geometry = {
    domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
    grid: { spacing: 0.05 },
  };
  const problem = { initial: { u: "exp(-20*(x^2 + y^2))" } };

  it("reuses the memory of disposed solvers, and of ones that failed to start", async () => {
    const [engine, grid] = [await createEngine({ backend }), await createGrid(geometry)];
    const peaks = [];
    for (let round = 0; round < 3; round++) {
      (await createWaveSolver(engine, grid, problem)).dispose();
      await expect(createWaveSolver(engine, grid, { initial: { u: "sqrt(x)" } })).rejects.toThrow(/is NaN/);
      expect(engine.bytesInUse).toBe(0);
      peaks.push(engine.peakBytes);
    }
    expect(new Set(peaks).size).toBe(1);
  });

  it("keeps a solver sound while others make its memory grow", async () => {
    const grid = await createGrid(geometry);
    const readings = [];
    for (const isShared of [false, true]) {
      const engine = await createEngine({ backend });
      const solver = await createWaveSolver(engine, grid, problem);
      const read = solver.probes([[0.2, 0.9]]);
      solver.step(10);
      if (isShared)
        (await createWaveSolver(engine, await createGrid({ ...geometry, grid: { spacing: 0.01 } }), problem)).step(2);
      solver.step(20);
      readings.push(read()[0]);
    }
    expect(Math.abs(readings[0])).toBeGreaterThan(0.01);
    expect(readings[1]).toBe(readings[0]);
  });

  it("refuses more than it can hold and stays usable, and refuses any use once disposed", async () => {
    const [engine, grid] = [await createEngine({ backend }), await createGrid(geometry)];
    expect(() => engine.createArena().vector(2 ** 29)).toThrow(expect.objectContaining({ code: "too-large" }));
    const solver = await createWaveSolver(engine, grid, problem);
    const field = solver.field();
    engine[Symbol.dispose]();
    expect(() => solver.step()).toThrow(expect.objectContaining({ code: "disposed" }));
    await expect(createWaveSolver(engine, grid, problem)).rejects.toMatchObject({ code: "disposed" });
    expect(field.sample([0, 0])).toBeCloseTo(1, 3);
  });
});
