// The editor of the query.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches } from "@codemirror/search";
import { type ChangeSpec, EditorState, type Extension, type Text } from "@codemirror/state";
import * as cm from "@codemirror/view";
import { el } from "../dom";
import type { Finding, Fix, Place } from "../protocol";
import { prose } from "../words";
import type { Desk } from "../work";
import { language } from "./language";
import { look } from "./look";
import { changesOf, offsetOf, rangeOf } from "./places";

export class Editor {
  readonly #view: cm.EditorView;
  #checked: { doc: Text; findings: Finding[] } | undefined;

  constructor(parent: HTMLElement, desk: Desk, assist: Extension) {
    this.#view = new cm.EditorView({ parent });
    const extensions = [
      assist,
      language,
      look,
      [cm.lineNumbers(), cm.highlightActiveLine(), cm.highlightActiveLineGutter(), cm.highlightSpecialChars()],
      [history(), indentOnInput(), bracketMatching(), closeBrackets(), highlightSelectionMatches()],
      cm.placeholder("Write a query or a bare pattern, or draft one from a file."),
      cm.tooltips({ parent: document.body }),
      cm.keymap.of([
        { key: "F8", run: nextDiagnostic },
        { key: "Mod-.", run: () => this.#repairAtCursor() },
        ...closeBracketsKeymap,
        // That key runs the query, wherever the focus is.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
      ]),
      cm.EditorView.contentAttributes.of({ "aria-label": "Query" }),
      // A dropped file is the page's to take.
      cm.EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      cm.EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) desk.edit({ query: state.doc.toString() });
      }),
    ];
    // The findings below take room as they come, and must not hide the line that is being typed.
    new ResizeObserver(() => {
      if (this.#view.hasFocus) this.#view.dispatch({ scrollIntoView: true });
    }).observe(parent);
    desk.watch((work, before) => {
      if (work.id !== before?.id) this.#view.setState(EditorState.create({ doc: work.query, extensions }));
    });
  }

  focus(): void {
    this.#view.focus();
  }

  goTo(place: Place): void {
    const anchor = offsetOf(this.#view.state.doc, place);
    this.#view.dispatch({ selection: { anchor }, effects: cm.EditorView.scrollIntoView(anchor, { yMargin: 60 }) });
    this.focus();
  }

  /** It can be undone. */
  replace(text: string): void {
    this.#change({ from: 0, to: this.#view.state.doc.length, insert: text });
  }

  /** Marks findings, which must be of the text as it is now. */
  mark(findings: Finding[]): void {
    const { state } = this.#view;
    this.#checked = { doc: state.doc, findings };
    this.#view.dispatch(
      setDiagnostics(
        state,
        findings.flatMap((finding) => this.#marksOf(finding, state.doc)),
      ),
    );
  }

  /** The lines that a repair of a marked finding touches, before and after it. */
  preview(fix: Fix): { before: string[]; after: string[] } {
    const { state } = this.#view;
    const changes = state.changes(changesOf(state.doc, fix));
    const changed = changes.apply(state.doc);
    const [before, after] = [new Map<number, string>(), new Map<number, string>()];
    const gather = (doc: Text, from: number, to: number, lines: Map<number, string>) => {
      for (let at = doc.lineAt(from).number; at <= doc.lineAt(to).number; at++) lines.set(at, doc.line(at).text.trim());
    };
    changes.iterChangedRanges((from, to, newFrom, newTo) => {
      gather(state.doc, from, to, before);
      gather(changed, newFrom, newTo, after);
    });
    const only = (lines: Map<number, string>, others: Set<string>) =>
      [...lines.values()].filter((line) => line && !others.has(line));
    return { before: only(before, new Set(after.values())), after: only(after, new Set(before.values())) };
  }

  /** Its places are those of the text that was checked, so it is not applied to any other. */
  repair(finding: Finding): void {
    const { doc } = this.#view.state;
    if (finding.fix && this.#checked?.doc === doc && this.#checked.findings.includes(finding)) {
      this.#change(changesOf(doc, finding.fix));
    }
  }

  #change(changes: ChangeSpec): void {
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  #repairAtCursor(): boolean {
    const { doc, selection } = this.#view.state;
    const line = doc.lineAt(selection.main.head).number;
    const here = this.#checked?.findings.find((found) => found.fix && found.line <= line && line <= found.end_line);
    if (here) this.repair(here);
    return true;
  }

  #marksOf(finding: Finding, doc: Text): Diagnostic[] {
    const { severity, message, help, fix } = finding;
    const own = rangeOf(doc, finding);
    const related = finding.labels
      .map((label) => ({ ...rangeOf(doc, label), message: label.message || `this takes part: ${message}` }))
      .filter(({ from, to }) => to <= own.from || from >= own.to)
      .map((mark) => ({ ...mark, markClass: "related" }));
    const actions = fix ? [{ name: fix.certain ? "Repair" : "Try it", apply: () => this.repair(finding) }] : [];
    return [{ ...own, message: help ? `${message}\n${help}` : message, actions }, ...related].map((mark) => ({
      ...mark,
      severity,
      renderMessage: () => el("span", "", ...prose(mark.message)),
    }));
  }
}
