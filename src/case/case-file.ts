// A case as text, in YAML or JSON, and the line on which each of its keys stands.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { decodeText, withPlainSigns } from "../formats/text.js";
import { InputError, type KeyPath } from "../runtime/errors.js";

export const largestCaseBytes = 2 ** 20;

/** An alias may be used this often, counting the aliases within it. That admits any real case, and no alias bomb. */
const mostAliasUses = 10_000;

/** The text is at fault, rather than a value in it. */
export class CaseSyntaxError extends InputError {
  constructor(
    readonly line: number | undefined,
    detail: string,
  ) {
    super([], detail);
  }
}

const remedies: Record<string, string> = {
  DUPLICATE_KEY: "Keep one of them.",
  TAB_AS_INDENT: "Indent with spaces.",
  MULTIPLE_DOCS: "A file holds one case: remove the extra --- line.",
};

export class CaseFile {
  readonly value: unknown;
  private readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(source: Uint8Array | string) {
    if (source.length > largestCaseBytes)
      throw new CaseSyntaxError(undefined, "A case file may be at most 1 MiB long.");
    // Word processors curl quotation marks too.
    const text = withPlainSigns(typeof source === "string" ? source : decodeText(source)).replace(
      /(?<=[:,[{]\s{0,8})“([^”\n]*)”/g,
      '"$1"',
    );
    if (text.includes("\0"))
      throw new CaseSyntaxError(undefined, "This is not a text file. A case is written in YAML or JSON.");
    if (text.trimStart().startsWith("```")) throw new CaseSyntaxError(1, "Remove the ``` lines around the case.");
    const slashed = text.split("\n").findIndex((line) => /(^|[,{[])\s{0,80}\/[/*]/.test(line.split("#")[0]));
    if (slashed >= 0) throw new CaseSyntaxError(slashed + 1, "Start a comment with #, not with a slash.");
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      merge: true,
      prettyErrors: false,
      logLevel: "error",
    });
    const [fault] = [...this.document.errors, ...this.document.warnings];
    if (fault) {
      const remedy =
        remedies[fault.code] ?? "Check the indentation, brackets and quotes there, and put expressions in quotes.";
      const reason = /call stack/.test(fault.message) ? "it is nested too deep" : fault.message.split(";")[0];
      throw new CaseSyntaxError(
        this.lines.linePos(fault.pos[0]).line,
        `This is not valid YAML or JSON: ${reason}. ${remedy}`,
      );
    }
    try {
      this.value = this.document.toJS({ maxAliasCount: mostAliasUses });
    } catch (error) {
      const reason = error instanceof Error ? error.message : "";
      const alias = /^Unresolved alias.*: (.*)$/.exec(reason)?.[1];
      const line = this.lines.linePos(
        Math.max(0, alias ? text.indexOf(`*${alias}`) : text.search(/[\s[,]\*\w/) + 1),
      ).line;
      const detail = /alias count/.test(reason)
        ? `Its aliases expand too far: one may stand for ${mostAliasUses} uses in all. Do not nest aliases within aliases.`
        : `This is not valid YAML: ${reason}.`;
      throw new CaseSyntaxError(line, detail);
    }
  }

  /** The line of a key, or of the nearest key above it that is in the file; and whether it is the key's own. */
  locate(path: KeyPath): { line: number | undefined; isExact: boolean } {
    let node: unknown = this.document.contents;
    let position: number | undefined;
    const isExact = path.every((key) => {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      const item = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(item)) return false;
      position = item.range?.[0];
      node = pair ? pair.value : item;
      return true;
    });
    return { line: position === undefined ? undefined : this.lines.linePos(position).line, isExact };
  }
}
