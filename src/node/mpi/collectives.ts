import { deserialize, serialize } from "node:v8";
import type { Handle, Library } from "./library.js";
import { Requests } from "./requests.js";

/** MPI's collective operations on one of its communicators. Every rank is trusted to take part. */
export class Collectives {
  readonly rank: number;
  readonly size: number;
  private readonly requests: Requests;

  constructor(
    readonly library: Library,
    readonly handle: Handle,
  ) {
    const found = new Int32Array(2);
    library.Comm_rank(handle, found);
    library.Comm_size(handle, found.subarray(1));
    [this.rank, this.size] = found;
    this.requests = new Requests(library);
  }

  /** Those of the ranks that give the same colour. */
  split(colour: number): Collectives {
    const handle = this.library.handleArray(1);
    this.library.Comm_split(this.handle, colour, this.rank, handle);
    return new Collectives(this.library, handle[0]);
  }

  reduce(values: Float64Array, how: "sum" | "max"): Float64Array {
    const { library, handle, requests } = this;
    if (values.length === 0) return values;
    // MPI's maximum of a NaN may differ from rank to rank.
    const own = how === "max" ? values.map((value) => (Number.isNaN(value) ? Infinity : value)) : values.slice();
    library.Iallreduce(own, values, values.length, library.double, library[how], handle, requests.add(own));
    requests.wait();
    return values;
  }

  gather<Value>(value: Value): Value[] {
    const { library, handle, requests } = this;
    const { byte, integer } = library;
    const bytes = serialize(value);
    const [length, lengths] = [Int32Array.of(bytes.length), new Int32Array(this.size)];
    library.Iallgather(length, 1, integer, lengths, 1, integer, handle, requests.add(length));
    requests.wait();
    const { starts, all } = roomFor(lengths);
    library.Iallgatherv(bytes, bytes.length, byte, all, lengths, starts, byte, handle, requests.add(bytes));
    requests.wait();
    return Array.from(starts, (start, rank) => deserialize(all.subarray(start, start + lengths[rank])));
  }

  trade<Value>(values: readonly (Value | undefined)[]): (Value | undefined)[] {
    const { library, handle, requests, size } = this;
    const { byte, integer } = library;
    const parcels = Array.from({ length: size }, (_, rank) =>
      values[rank] === undefined || rank === this.rank ? new Uint8Array(0) : serialize(values[rank]),
    );
    const [sent, lengths] = [Int32Array.from(parcels, ({ length }) => length), new Int32Array(size)];
    library.Ialltoall(sent, 1, integer, lengths, 1, integer, handle, requests.add(sent));
    requests.wait();
    const [outgoing, { starts, all }] = [roomFor(sent), roomFor(lengths)];
    parcels.forEach((parcel, rank) => outgoing.all.set(parcel, outgoing.starts[rank]));
    library.Ialltoallv(
      outgoing.all,
      sent,
      outgoing.starts,
      byte,
      all,
      lengths,
      starts,
      byte,
      handle,
      requests.add(outgoing),
    );
    requests.wait();
    return Array.from(starts, (start, rank) => {
      if (rank === this.rank) return values[rank];
      return lengths[rank] > 0 ? deserialize(all.subarray(start, start + lengths[rank])) : undefined;
    });
  }
}

/** Room for pieces of some lengths, end to end. It is never empty, or MPI would be given a null address. */
function roomFor(lengths: Int32Array): { starts: Int32Array; all: Uint8Array } {
  let total = 0;
  const starts = lengths.map((length) => (total += length) - length);
  if (total >= 2 ** 31) throw new RangeError("A message between ranks would be over 2 GiB. Use more ranks.");
  return { starts, all: new Uint8Array(total + 1) };
}
