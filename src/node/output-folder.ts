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
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../runtime/errors.js";

/** Files are written in a hidden folder, and moved into place only once all are whole. */
export class OutputFolder {
  private readonly staging: string;
  /** The outermost folder that had to be made. */
  private readonly created: string | undefined;
  private readonly names = new Set<string>();

  constructor(readonly path: string) {
    try {
      this.created = mkdirSync(path, { recursive: true });
      this.staging = mkdtempSync(join(path, ".unfinished-"));
    } catch (error) {
      throw new InputError(
        [],
        `Cannot write to the folder ${path} (${(error as NodeJS.ErrnoException).code}). Choose another with --out.`,
      );
    }
  }

  /** Adds to a file, whose name may start with one folder. */
  append(name: string, pieces: Iterable<string | Uint8Array>): void {
    const path = join(this.staging, name);
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(path, "a");
    this.names.add(name);
    try {
      for (const piece of pieces) appendFileSync(file, piece);
    } finally {
      closeSync(file);
    }
  }

  /**
   * Moves the files into place, and returns the names at the top level. An earlier run's files that were not written
   * again are removed, so that the folder never mixes two runs. `record` names the file that lists them.
   */
  commit(record: string): string[] {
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
    for (const name of this.names) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      renameSync(join(this.staging, name), join(this.path, name));
    }
    rmSync(this.staging, { recursive: true });
    this.removeStale(join(this.path, record));
    return [...new Set([...this.names].map((name) => name.replace(/\/.*/, "/")))].sort();
  }

  /** Drops whatever has not been committed, and any folders that were made for it. */
  discard(): void {
    if (!existsSync(this.staging)) return;
    rmSync(this.staging, { recursive: true });
    for (let folder = this.path; this.created && readdirSync(folder).length === 0; folder = dirname(folder)) {
      rmdirSync(folder);
      if (!existsSync(this.created)) break;
    }
  }

  private removeStale(record: string): void {
    const earlier = existsSync(record) ? readFileSync(record, "utf8").split("\n") : [];
    for (const name of earlier) {
      const isOurs = /^(\w+\/)?[\w-]+\.\w+$/.test(name);
      if (!isOurs || this.names.has(name) || !existsSync(join(this.path, name))) continue;
      rmSync(join(this.path, name));
      const folder = dirname(join(this.path, name));
      if (name.includes("/") && readdirSync(folder).length === 0) rmdirSync(folder);
    }
    writeFileSync(record, [...this.names].join("\n"));
  }
}
