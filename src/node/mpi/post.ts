import { range } from "../../algebra/arrays.js";
import type { Message } from "../../runtime/communicator.js";
import type { Collectives } from "./collectives.js";
import { Requests } from "./requests.js";

const tags = { values: 0, alarm: 1 };

const nothing = new Uint8Array(1);

/** Messages from rank to rank: those of a step, and the alarm by which a rank that has failed stops the others. */
export class Post {
  private readonly requests: Requests;
  private readonly alarm: Requests;
  /** By rank, the messages so far that were sent to it, and that were awaited from it. */
  private readonly sent: number[];
  private readonly awaited: number[];
  private longest = 0;
  private hasRaisedAlarm = false;

  constructor(private readonly collectives: Collectives) {
    [this.requests, this.alarm] = range(2).map(() => new Requests(collectives.library));
    [this.sent, this.awaited] = range(2).map(() => range(collectives.size).fill(0));
    this.listen();
  }

  get isAlarmed(): boolean {
    return this.alarm.test();
  }

  start(sends: readonly Message[], receives: readonly Message[]): void {
    for (const { rank, bytes } of receives) this.receive(rank, bytes);
    for (const { rank, bytes } of sends) this.send(rank, bytes, bytes.length);
    this.requests.test();
  }

  /** `meanwhile` is called now and then, and may throw. */
  finish(meanwhile: () => void): void {
    this.requests.wait(meanwhile);
  }

  raiseAlarm(): void {
    for (const rank of range(this.collectives.size)) this.signal(rank);
    this.hasRaisedAlarm = true;
  }

  /** After an alarm, all ranks match every message that is under way, so that the next work starts clean. */
  clear(): void {
    const { collectives, sent, awaited, longest, hasRaisedAlarm } = this;
    const tallies = collectives.trade(
      sent.map((count, rank) => [count, awaited[rank], longest, Number(hasRaisedAlarm)]),
    );
    let alarms = 0;
    tallies.forEach(([itsSent, itsAwaited, itsLongest, itsAlarms] = [], rank) => {
      while (sent[rank] < itsAwaited) this.send(rank, nothing, 0);
      while (awaited[rank] < itsSent) this.receive(rank, new Uint8Array(itsLongest));
      alarms += itsAlarms;
    });
    for (; alarms > 1; alarms--) this.listen();
    this.alarm.wait();
    this.requests.wait();
    this.hasRaisedAlarm = false;
    this.listen();
  }

  /** Leaves nothing under way. */
  close(): void {
    this.signal(this.collectives.rank);
    this.alarm.wait();
    this.requests.wait();
  }

  private send(rank: number, bytes: Uint8Array, length: number): void {
    const { library, handle } = this.collectives;
    library.Isend(bytes, length, library.byte, rank, tags.values, handle, this.requests.add(bytes));
    this.sent[rank]++;
    this.longest = Math.max(this.longest, length);
  }

  private receive(rank: number, bytes: Uint8Array): void {
    const { library, handle } = this.collectives;
    library.Irecv(bytes, bytes.length, library.byte, rank, tags.values, handle, this.requests.add(bytes));
    this.awaited[rank]++;
  }

  private signal(rank: number): void {
    const { library, handle } = this.collectives;
    library.Isend(nothing, 0, library.byte, rank, tags.alarm, handle, this.requests.add(nothing));
  }

  private listen(): void {
    const { library, handle } = this.collectives;
    library.Irecv(nothing, 0, library.byte, library.anySource, tags.alarm, handle, this.alarm.add(nothing));
  }
}
