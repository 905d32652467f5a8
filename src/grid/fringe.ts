// Gives a donor to each point that an active point reads. That goes in rounds. All choices of a round are made on the flags
// as they were at its start, so the grid does not depend on the order of the points, or on how they are divided among ranks.
import { range } from "../algebra/arrays.js";
import type { Communicator } from "../runtime/communicator.js";
import type { Component } from "./component.js";
import type { Orphan, OrphanReason, Overlap } from "./composite-grid.js";
import { type Donor, findDonor, isBetter } from "./donor-search.js";
import { type Draft, Flag } from "./draft.js";
import { OverlapRecords } from "./overlap-records.js";
import { Inquiry } from "./ranks/inquiry.js";

/** Donors are found for so many points at a time, which bounds the memory of their offers. */
const batchSize = 1 << 15;

/** Lists of pairs: a draft's number, and an index in it. */
type Points = number[];

export class FringeBuilder {
  readonly orphans: Orphan[] = [];
  private readonly communicator: Communicator;
  private readonly records = new OverlapRecords();
  /** For each draft, those that it may meet. */
  private readonly others: readonly (readonly Draft[])[];
  private readonly otherComponents: readonly (readonly Component[])[];

  constructor(
    private readonly drafts: readonly Draft[],
    private readonly neighbours: readonly (readonly number[])[],
  ) {
    this.communicator = drafts[0].component.communicator;
    this.others = neighbours.map((numbers) => numbers.map((number) => drafts[number]));
    this.otherComponents = this.others.map((others) => others.map(({ component }) => component));
  }

  /** Goes on until no point of some drafts is pending. */
  complete(settled: readonly Draft[]): void {
    const { communicator, drafts } = this;
    while (communicator.some(settled.some(({ pending }) => pending.length > 0))) {
      const needs: Points = [];
      for (const draft of settled) addNeeds(draft, drafts.indexOf(draft), needs);
      const [risen, corners] = [[] as Points, [] as Points[]];
      for (let start = 0; communicator.some(start < needs.length); start += 2 * batchSize)
        this.provide(needs.slice(start, start + 2 * batchSize), risen, corners);
      const before = drafts.map(({ pending }) => pending.length);
      forEachPair(risen, (number, index) => drafts[number].activate(index));
      for (const own of communicator.trade(corners))
        forEachPair(own ?? [], (number, corner) => drafts[number].activateStencil(corner));
      if (communicator.size > 1) this.announce(before);
    }
  }

  overlaps(): Overlap[] {
    const flagsOf = new Map(this.drafts.map(({ component, flags }) => [component, flags]));
    // A point that later became a donor itself is no longer in the fringe.
    return this.records.overlaps((receiver) => {
      const flags = flagsOf.get(receiver) as Uint8Array;
      return (index) => !(flags[index] & Flag.active);
    });
  }

  /** Sees that some points will have values. It lists those that must become active, and by rank the stencils that must. */
  private provide(needs: Points, risen: Points, corners: Points[]): void {
    const { drafts, neighbours } = this;
    const { offers, ranks } = this.collectOffers(needs);
    offers.forEach((donor, need) => {
      const [number, index] = [needs[2 * need], needs[2 * need + 1]];
      const { component, flags } = drafts[number];
      if (flags[index] & Flag.eligible && (typeof donor === "string" || !donor.centred)) {
        risen.push(number, index);
      } else if (typeof donor === "string") {
        const node = component.node(index);
        this.orphans.push({ component: component.name, node, at: [...component.position(node)], reason: donor });
      } else {
        const source = neighbours[number][donor.place];
        if (!donor.isActive) (corners[ranks[need]] ??= []).push(source, donor.corner);
        this.records.add(component, index, drafts[source].component, ranks[need], donor);
      }
    });
  }

  /** For each point, the best donor and its rank, or why there is none. */
  private collectOffers(needs: Points): { offers: (Donor | OrphanReason)[]; ranks: Int32Array } {
    const { drafts, others } = this;
    const { dimension } = drafts[0].component;
    const offers = range(needs.length / 2).map((): Donor | OrphanReason => "outside-every-component");
    const ranks = new Int32Array(offers.length);
    const [question, point] = [new Float64Array(dimension + 2), new Float64Array(dimension)];
    const inquiry = new Inquiry(
      this.communicator,
      question,
      (asked) => {
        for (let axis = 0; axis < dimension; axis++) point[axis] = asked[axis];
        const number = asked[dimension + 1];
        const found = findDonor(drafts[number], point, asked[dimension], others[number]);
        return found === "outside-every-component" ? undefined : found;
      },
      (need, offer, rank) => {
        const best = offers[need];
        if (typeof best !== "string" && (typeof offer === "string" || !isBetter(offer, best))) return;
        offers[need] = offer;
        ranks[need] = rank;
      },
    );
    for (let need = 0; need < offers.length; need++) {
      const number = needs[2 * need];
      const { component } = drafts[number];
      const node = component.node(needs[2 * need + 1]);
      component.mapping.position(node, question);
      question[dimension] = component.cellSize(node, 1);
      question[dimension + 1] = number;
      inquiry.ask(this.otherComponents[number], need);
    }
    inquiry.finish();
    return { offers, ranks };
  }

  /** Tells the other ranks that store them of the points that became active, which follow some counts of pending ones. */
  private announce(counts: readonly number[]): void {
    const news: Points[] = [];
    this.drafts.forEach(({ component, pending }, number) => {
      const { division } = component;
      for (const index of pending.slice(counts[number])) {
        const node = component.wrap(component.node(index));
        for (const rank of division?.near ?? []) {
          const frame = division?.frames.get(rank);
          if (frame?.stores(node)) (news[rank] ??= []).push(number, frame.index(node));
        }
      }
    });
    for (const own of this.communicator.trade(news))
      forEachPair(own ?? [], (number, index) => this.drafts[number].activate(index));
  }
}

function forEachPair(points: Points, visit: (number: number, index: number) => void): void {
  for (let at = 0; at < points.length; at += 2) visit(points[at], points[at + 1]);
}

/** Lists the real points of this rank that a draft's pending points are the first to read. Ghosts read those under them. */
function addNeeds(draft: Draft, number: number, needs: Points): void {
  const { flags, footprint, pending } = draft;
  const read = (anyIndex: number): void => {
    const index = draft.original(anyIndex);
    if (flags[index] & (Flag.active | Flag.read | Flag.halo)) return;
    flags[index] |= Flag.read;
    if (flags[index] & Flag.ghost) draft.pointsUnderGhost(index).forEach(read);
    else needs.push(number, index);
  };
  for (const index of pending.splice(0)) {
    if (!draft.bearsOnBlock(index)) continue;
    for (let entry = 0; (entry = nextUnread(draft, index, entry)) < footprint.length; entry++)
      read(index + footprint[entry]);
  }
}

/** The first entry of a point's footprint, from one on, that is neither active nor read. */
function nextUnread({ flags, footprint }: Draft, index: number, entry: number): number {
  while (entry < footprint.length && flags[index + footprint[entry]] & (Flag.active | Flag.read)) entry++;
  return entry;
}
