// The case as YAML, and as a program. Each editor lives in a shadow root, where its styles need no inline sheet.
import { defaultKeymap, history, historyKeymap, redo, undo } from "@codemirror/commands";
import { javascript } from "@codemirror/lang-javascript";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const theme = EditorView.theme(
  {
    "&": { height: "100%", fontSize: "12.5px", color: "#ffd2a1" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6", scrollbarWidth: "thin" },
    ".cm-content": { padding: "10px 0", caretColor: "#fff" },
    ".cm-gutters": { background: "var(--panel)", border: "none", color: "#66738a", paddingLeft: "6px" },
    ".cm-activeLine": { background: "transparent" },
    "&.cm-focused .cm-activeLine": { background: "#ffffff0a" },
    ".cm-lintRange-error": {
      backgroundImage: "none",
      backgroundColor: "#ff5c6c30",
      textDecoration: "underline wavy #ff6b7a",
    },
    ".cm-tooltip": { maxWidth: "340px", background: "#2a1a20", border: "1px solid #66303a", color: "#ffd7db" },
  },
  { dark: true },
);

const highlighting = HighlightStyle.define([
  { tag: tags.comment, color: "#8391a8", fontStyle: "italic" },
  { tag: [tags.propertyName, tags.definition(tags.propertyName)], color: "#8fd0ff" },
  { tag: [tags.punctuation, tags.separator, tags.bracket], color: "#8391a8" },
  { tag: tags.keyword, color: "#d8b4fe" },
  { tag: tags.variableName, color: "#e8edf5" },
  { tag: tags.string, color: "#9fe6c3" },
]);

/** It marks a change that was not typed. */
const byProgram = Annotation.define<boolean>();

function mount(host: HTMLElement, label: string, more: Extension): EditorView {
  const root = host.attachShadow({ mode: "open" });
  const common = [
    theme,
    syntaxHighlighting(highlighting),
    lineNumbers(),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
  return new EditorView({ root, parent: root, extensions: [common, more] });
}

/** Replaces only what differs, so that the cursor and the scroll stay where they are. */
function replaceText(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  let [from, kept] = [0, 0];
  while (from < old.length && old[from] === text[from]) from++;
  while (kept < Math.min(old.length, text.length) - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
  const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
  if (old !== text) view.dispatch({ changes, annotations: byProgram.of(true) });
}

export class CaseEditor {
  private readonly view: EditorView;

  constructor(host: HTMLElement, onTyped: () => void) {
    this.view = mount(host, "The case, in YAML", [
      [yaml(), history(), bracketMatching(), highlightActiveLine(), keymap.of([...defaultKeymap, ...historyKeymap])],
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged && !transactions.some((one) => one.annotation(byProgram))) onTyped();
      }),
    ]);
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    replaceText(this.view, text);
  }

  travel(isBack: boolean): void {
    (isBack ? undo : redo)(this.view);
  }

  /** Marks one line with a message, or none. */
  markFault(line: number | undefined, message = ""): void {
    const { state } = this.view;
    const marked = line ? [state.doc.line(Math.min(line, state.doc.lines))] : [];
    const diagnostics = marked.map(({ from, to, text }) => ({
      ...{ from: from + Math.max(0, text.search(/\S/)), to, message },
      severity: "error" as const,
    }));
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    this.view.dispatch({ selection: { anchor: doc.line(Math.min(line, doc.lines)).to }, scrollIntoView: true });
    this.view.focus();
  }
}

/** The result shows a text that cannot be edited. */
export function createListing(host: HTMLElement): (text: string) => void {
  const view = mount(host, "The same case, in TypeScript", [
    javascript({ typescript: true }),
    EditorState.readOnly.of(true),
  ]);
  return (text) => replaceText(view, text);
}
