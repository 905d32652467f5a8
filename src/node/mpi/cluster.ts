// Ranks must never wait for one that has failed. So each collective operation opens with a roll call, which a rank that has
// failed answers too, and a wait for a step's messages listens for that rank's alarm.
import { alone, type Cluster, Communicator, type Message } from "../../runtime/communicator.js";
import { OversetError } from "../../runtime/errors.js";
import { packError, unpackError } from "../../workers/handover/errors.js";
import type { Collectives } from "./collectives.js";
import { Post } from "./post.js";

/** What a rank is about to do. A reduction is known by its length, as a number from 0 on. */
const calls = { gather: -1, trade: -2, end: -3, meet: -4, join: -5, failed: -6, left: -7 };

/** Unwinds a rank's work once another has failed. Nothing but `together` may catch it. */
class Interruption extends Error {
  constructor(
    readonly cluster: MpiCluster,
    readonly wasAtRollCall: boolean,
  ) {
    super("Another rank has failed.");
  }
}

/** A communicator whose collective operations each open with a roll call. */
class CheckedCommunicator extends Communicator {
  override readonly rank: number;
  override readonly size: number;

  constructor(
    protected readonly collectives: Collectives,
    private readonly open: (call: number) => void,
  ) {
    super();
    ({ rank: this.rank, size: this.size } = collectives);
  }

  override reduce = (values: Float64Array, how: "sum" | "max"): Float64Array => {
    if (this.size === 1) return values;
    this.open(2 * values.length + (how === "sum" ? 1 : 0));
    return this.collectives.reduce(values, how);
  };

  override gather<Value>(value: Value): Value[] {
    if (this.size === 1) return super.gather(value);
    this.open(calls.gather);
    return this.collectives.gather(value);
  }

  override trade<Value>(values: readonly (Value | undefined)[]): (Value | undefined)[] {
    if (this.size === 1) return super.trade(values);
    this.open(calls.trade);
    return this.collectives.trade(values);
  }

  override meet(): void {
    if (this.size > 1) this.open(calls.meet);
  }
}

export class MpiCluster extends CheckedCommunicator implements Cluster {
  private readonly post: Post;
  private readonly formed = new Map<number, { team: MpiCluster; teams: Communicator }>();
  /** How many calls of `together` are under way. */
  private depth = 0;
  /** Once a rank has left or fallen out of step, what every later call throws. */
  private breach: OversetError | undefined;

  constructor(
    collectives: Collectives,
    /** The cluster of which this is a team. */
    private readonly whole?: MpiCluster,
  ) {
    super(collectives, (call) => this.callRoll(call));
    this.post = new Post(collectives);
  }

  override start = (sends: readonly Message[], receives: readonly Message[]): void => this.post.start(sends, receives);

  override finish(): void {
    this.post.finish(() => this.check());
  }

  override check(): void {
    if (this.post.isAlarmed) throw new Interruption(this, false);
    this.whole?.check();
  }

  async together<Result>(work: () => Promise<Result>): Promise<Result> {
    this.depth++;
    try {
      const result = await work();
      this.callRoll(calls.end);
      return result;
    } catch (error) {
      throw this.agreeOn(error);
    } finally {
      this.depth--;
    }
  }

  formTeams(count: number): { team: Cluster; teams: Communicator } {
    if (count === 1) return { team: this, teams: alone };
    let formed = this.formed.get(count);
    if (!formed) {
      const size = this.size / count;
      const team = new MpiCluster(this.collectives.split(Math.floor(this.rank / size)), this);
      // A rank joins the others only once all of its own team are known to be coming.
      const meet = (call: number): void => {
        team.callRoll(calls.join);
        this.callRoll(call);
      };
      formed = { team, teams: new CheckedCommunicator(this.collectives.split(this.rank % size), meet) };
      this.formed.set(count, formed);
    }
    return formed;
  }

  /** Tells the others that this process ends. It returns false if that is in the midst of their work, which cannot then end well. */
  leave(): boolean {
    if (this.depth > 0) return false;
    if (!this.breach) this.answerRoll(calls.left);
    for (const { post } of [this, ...[...this.formed.values()].map(({ team }) => team)]) post.close();
    return true;
  }

  /** Says whether any rank has failed. */
  private answerRoll(call: number): boolean {
    const [negated, most] = this.collectives.reduce(Float64Array.of(-call, call), "max");
    const least = -negated;
    if (least === calls.left || (least !== most && least !== calls.failed))
      this.breach = outOfStep(least === calls.left);
    return least === calls.failed;
  }

  private callRoll(call: number): void {
    // Outside a team's own work, its ranks can hear of a failure only from the whole.
    if (this.whole && this.depth === 0) return this.whole.callRoll(call);
    const hasFailed = !this.breach && this.answerRoll(call);
    if (this.breach) throw this.breach;
    if (hasFailed) throw this.depth > 0 ? new Interruption(this, true) : this.agreeOn(new Interruption(this, true));
  }

  /** The error of the lowest rank that has one of its own. */
  private agreeOn(error: unknown): unknown {
    if (this.breach) return error;
    const interruption = error instanceof Interruption ? error : undefined;
    if (interruption?.cluster !== this) this.post.raiseAlarm();
    if (interruption?.cluster !== this || !interruption.wasAtRollCall) this.answerRoll(calls.failed);
    if (this.breach) return error instanceof Interruption ? this.breach : error;
    this.post.clear();
    const errors = this.collectives.gather(interruption ? undefined : packError(error));
    const rank = errors.findIndex(Boolean);
    const first = errors[rank];
    if (first) return rank === this.rank ? error : unpackError(first, undefined);
    // The failure lies in another team.
    return interruption?.cluster === this.whole ? error : new Interruption(this.whole ?? this, false);
  }
}

function outOfStep(hasLostRank: boolean): OversetError {
  return new OversetError(
    "rank-lost",
    `${hasLostRank ? "Another rank has ended, and this one still needs it" : "The ranks have made different calls"}. ` +
      "All ranks must call solve, and a field's sample, raster, flux and farField, alike and in the same order.",
  );
}
