import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { alone, type Communicator } from "../runtime/communicator.js";
import { InputError } from "../runtime/errors.js";

/** A hidden folder, and the length of each file in it. */
export interface Staged {
  readonly folder: string;
  readonly lengths: Readonly<Record<string, number>>;
}

/** Names that were read from a file are used only if they have these forms. */
const ourNames = { file: /^(\w+\/)?[\w-]+\.\w+$/, staging: /^\.unfinished-\w+$/ };

/**
 * Files are written in a hidden folder, and moved into place only once all are whole. On a cluster all ranks make the same calls,
 * and rank 0 alone writes, but for the pieces that each has of a field.
 */
export class OutputFolder {
  private staging: string;
  private isKept = false;
  /** The outermost folder that had to be made. */
  private readonly created: string | undefined;
  private readonly names = new Set<string>();

  private readonly isChief: boolean;

  constructor(
    readonly path: string,
    readonly communicator: Communicator = alone,
  ) {
    let staging: string | undefined;
    this.isChief = communicator.rank === 0;
    try {
      this.created = this.isChief ? mkdirSync(path, { recursive: true }) : undefined;
      staging = this.isChief ? basename(mkdtempSync(join(path, ".unfinished-"))) : undefined;
    } catch (error) {
      throw new InputError(
        [],
        `Cannot write to the folder ${path} (${(error as NodeJS.ErrnoException).code}). Choose another with --out.`,
      );
    }
    this.staging = join(path, communicator.first(staging) ?? "");
  }

  /** Adds to a file, whose name may start with one folder. */
  append(name: string, pieces: Iterable<string | Uint8Array>): void {
    if (this.isChief) this.appendOwn(name, pieces);
  }

  /** The same for a file that no other rank has. */
  appendOwn(name: string, pieces: Iterable<string | Uint8Array>): void {
    if (!this.isChief && !existsSync(this.staging))
      throw new InputError(
        [],
        `Rank ${this.communicator.rank} cannot see the folder ${this.path}. Give --out a folder on a file system that all ranks share.`,
      );
    const path = join(this.staging, name);
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(path, this.names.has(name) ? "a" : "w");
    this.names.add(name);
    try {
      for (const piece of pieces) appendFileSync(file, piece);
    } finally {
      closeSync(file);
    }
  }

  get staged(): Staged {
    const lengths = [...this.names].map((name) => [name, statSync(join(this.staging, name)).size]);
    return { folder: basename(this.staging), lengths: Object.fromEntries(lengths) };
  }

  /** A checkpoint refers to the files so far, so they are to outlive this run. */
  keep(): void {
    this.isKept = true;
  }

  /** Goes on with an earlier run's files as they once were, if they are all there. */
  adopt({ folder, lengths }: Staged): boolean {
    const staging = join(this.path, String(folder));
    const isThere = ([name, length]: [string, number]): boolean =>
      ourNames.file.test(name) && (statSync(join(staging, name), { throwIfNoEntry: false })?.size ?? -1) >= length;
    const isWhole = ourNames.staging.test(folder) && existsSync(staging) && Object.entries(lengths).every(isThere);
    if (!this.communicator.every(isWhole)) return false;
    if (this.isChief) rmSync(this.staging, { recursive: true });
    [this.staging, this.isKept] = [staging, true];
    for (const [name, length] of Object.entries(lengths)) {
      truncateSync(join(staging, name), length);
      this.names.add(name);
    }
    return true;
  }

  /** Drops the unfinished files of an earlier run. */
  removeOther(staged: Staged | undefined): void {
    if (this.isChief && staged && ourNames.staging.test(staged.folder))
      rmSync(join(this.path, staged.folder), { recursive: true, force: true });
  }

  /**
   * Moves the files into place, and returns the names at the top level. An earlier run's files that were not written
   * again are removed, so that the folder never mixes two runs. `record` names the file that lists them.
   */
  commit(record: string, beforeMoving?: () => void): string[] {
    for (const name of this.communicator.gather([...this.names]).flat()) this.names.add(name);
    for (const name of this.names) {
      const [target, folder] = [join(this.path, name), dirname(join(this.path, name))];
      const blocked = statSync(folder, { throwIfNoEntry: false })?.isFile()
        ? folder
        : statSync(target, { throwIfNoEntry: false })?.isDirectory() && target;
      if (blocked)
        throw new InputError(
          [],
          `${blocked} is in the way of an output. Move it, or choose another folder with --out.`,
        );
    }
    beforeMoving?.();
    if (this.isChief) this.moveIntoPlace(record);
    return [...new Set([...this.names].map((name) => name.replace(/\/.*/, "/")))].sort();
  }

  /** Drops whatever has not been committed or kept, and any folders that were made for it. */
  discard(): void {
    if (!this.isChief || this.isKept || !existsSync(this.staging)) return;
    rmSync(this.staging, { recursive: true });
    for (let folder = this.path; this.created && readdirSync(folder).length === 0; folder = dirname(folder)) {
      rmdirSync(folder);
      if (!existsSync(this.created)) break;
    }
  }

  private moveIntoPlace(record: string): void {
    for (const name of this.names) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      renameSync(join(this.staging, name), join(this.path, name));
    }
    rmSync(this.staging, { recursive: true });
    this.removeStale(join(this.path, record));
  }

  private removeStale(record: string): void {
    const earlier = existsSync(record) ? readFileSync(record, "utf8").split("\n") : [];
    for (const name of earlier) {
      if (!ourNames.file.test(name) || this.names.has(name) || !existsSync(join(this.path, name))) continue;
      rmSync(join(this.path, name));
      const folder = dirname(join(this.path, name));
      if (name.includes("/") && readdirSync(folder).length === 0) rmdirSync(folder);
    }
    writeFileSync(record, [...this.names].join("\n"));
  }
}
