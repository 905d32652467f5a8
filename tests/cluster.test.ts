import { availableParallelism } from "node:os";
import { describe, expect, it } from "vitest";
import { differenceBetween, expectAgreement, readingsAlone } from "./support/agreement.js";
import { atOneFrequency, costly, inTime } from "./support/cluster-cases.mjs";
import { isMpiMissing, onRanks } from "./support/mpi.js";
import { slowIt } from "./support/tiers.js";

const cases = { ...inTime, ...atOneFrequency };
const known = new Map();

async function expectLikeOneProcess(ranks, names, options) {
  const found = await onRanks(ranks, "solve", names, options);
  for (const name of names) {
    if (!known.has(name)) known.set(name, await readingsAlone(cases[name]));
    const byRank = found.map((own) => own[name]);
    expectAgreement(cases[name], byRank, known.get(name), `${name} on ${ranks}`);
  }
  return found;
}

describe.skipIf(isMpiMissing())("under Open MPI", () => {
  it.each([1, 2, 3])("%i ranks give what one process gives, with a body across their blocks", async (ranks) => {
    const found = await expectLikeOneProcess(ranks, ["soundRoundEllipse", "lightInLayers", "twoInTurn"]);
    for (const own of found) expect(own.soundRoundEllipse.blocks).toContain("bodies[0] collar");
  });

  const isSolid = (name) => cases[name].probes[0].length === 3;
  const names = Object.keys(cases).filter((name) => !costly.includes(name));
  slowIt("three ranks do so with every kind of wall, source and material", async () => {
    await expectLikeOneProcess(
      3,
      names.filter((name) => !isSolid(name)),
    );
  });

  slowIt.each([1, 2, 3])("%i ranks do so in three dimensions", async (ranks) => {
    await expectLikeOneProcess(ranks, ranks === 2 ? names.filter(isSolid) : ["soundRoundSphere"]);
  });

  slowIt("six ranks do so, whose blocks meet at corners, and whose teams divide a grid", async () => {
    const [found] = await expectLikeOneProcess(6, ["periodic", "longDuct", "tooSmallToCut", "twoInTurn"]);
    expect(found.periodic.notes).toEqual([]);
    expect(found.tooSmallToCut.notes[0]).toMatch(/^Only 1 of the 6 ranks/);
  });

  slowIt("threads within a rank change no bit, and the js backend runs too", async () => {
    for (const { threads, probes } of await onRanks(2, "threadsAndBackends")) {
      expect(threads).toBe(Math.min(2, availableParallelism()));
      expect(probes[1]).toEqual(probes[0]);
      expect(probes[3][0]).toBeCloseTo(probes[2][0], 12);
    }
  });

  slowIt("each rank solves its own turns of a sweep, and gets them all", async () => {
    const found = await onRanks(3, "sweeps");
    found.forEach(({ solved, omegas }, rank) => {
      expect(omegas).toEqual(Array.from({ length: 17 }, (_, index) => 2 + index / 10));
      expect(solved).toEqual(omegas.filter((_, index) => index % 3 === rank));
    });
  });

  slowIt("a resumed run has the bits of an unbroken one, and shares of different steps are refused", async () => {
    for (const found of await onRanks(2, "resume", ["soundRoundEllipse", "lightInLayers"])) {
      for (const { whole, resumed, mixed } of Object.values(found)) {
        expect(resumed).toEqual(whole);
        expect(mixed).toMatchObject({ code: "checkpoint-mismatch", message: expect.stringMatching(/step 0.* step 1/) });
      }
    }
  });

  slowIt("the stored checkpoints of two ranks still resume", async () => {
    for (const { firstStep, resumed, whole } of await onRanks(2, "resumeStored")) {
      expect(firstStep).toBe(6);
      expect(differenceBetween(resumed, whole)).toBeLessThan(1e-12);
    }
  });

  it("a solver that cannot be divided is refused by name", async () => {
    for (const found of await onRanks(2, "refusals")) {
      for (const [name, { message, isInputError }] of Object.entries(found)) {
        expect(message).toMatch(new RegExp(`${name}.* cannot be divided among ranks`));
        expect(isInputError).toBe(true);
      }
    }
  });

  slowIt("a failure on one rank reaches all as one error, and they can go on", async () => {
    await expectFailuresToReachAll(3, "openMpi");
  });

  slowIt("a call that only one rank makes is an error, not a hang", async () => {
    const [first] = await onRanks(2, "loneCall", [], { minutes: 3 });
    expect(first).toMatchObject({ code: "rank-lost", message: expect.stringMatching(/All ranks must call/) });
    const found = await onRanks(2, "loneCallback", [], { minutes: 3 });
    expect(found).toMatchObject([3, 0].map((length) => ({ times: { length }, failure: { code: "rank-lost" } })));
  });
});

async function expectFailuresToReachAll(ranks, family) {
  const found = await onRanks(ranks, "failures", [], { family, minutes: 5 });
  for (const own of found) expect(own).toEqual(found[0]);
  const [{ failures, before, after }] = found;
  const saying = (pattern) => ({ message: expect.stringMatching(pattern) });
  expect(failures).toMatchObject({
    inSetUp: { ...saying(/^wave.initial.u: .*NaN/), isInputError: true },
    inSteps: saying(/^wave.source: .*NaN/),
    inCallback: { message: "No." },
    aborted: { code: "aborted" },
    inOneTeam: saying(/^helmholtz.excitations\[\d\].source: .*NaN/),
    unlikeCases: saying(/differ in wave.endTime/),
    unlikeFunctions: saying(/differ in wave.speed/),
    unlikePlaces: saying(/asked for different places/),
    badOption: saying(/thread/),
  });
  expect(after).toEqual(before);
}

describe.skipIf(isMpiMissing("mpich"))("under MPICH", () => {
  it("two ranks give what one process gives", async () => {
    await expectLikeOneProcess(2, ["soundRoundEllipse", "twoInTurn"], { family: "mpich" });
  });

  slowIt("a failure on one rank reaches all as one error, and they can go on", async () => {
    await expectFailuresToReachAll(2, "mpich");
  });

  slowIt.each([
    ["crash", /ended with [1-9][^]*A fault of the program's own/],
    ["exitInSolve", /ended with [1-9][^]*rank 1 was ended in the midst of a solve/],
  ])("a program that ends on one rank fails the job: %s", async (scenario, message) => {
    await expect(onRanks(2, scenario, [], { family: "mpich", minutes: 2 })).rejects.toThrow(message);
  });
});
