// Completion and hover, from the library.

import { acceptCompletion, autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { activateHover, type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { el } from "../dom";
import type { Lane } from "../lane";
import { HELP_SECONDS } from "../limits";
import { prose } from "../words";
import { type Desk, settingsOf } from "../work";

export function assist(desk: Desk, lane: Lane): Extension {
  const complete: CompletionSource = async (context) => {
    if (!context.explicit && !context.matchBefore(/[\p{L}\d_:?$%-]$|:\S*\.$|\s"$/u)) return null;
    const { work } = desk;
    const offers = await lane.ask(work.files, "complete", work.query, settingsOf(work, HELP_SECONDS), context.pos);
    const [first] = offers;
    // Enter after a word that is already whole should start a new line.
    if (!first || (!context.explicit && first.label === work.query.slice(first.from, first.to))) return null;
    const options = offers.map(({ label, from, to, detail, kind }) => ({
      label,
      detail,
      type: kind.toLowerCase(),
      apply(view: EditorView) {
        // What was typed since the offer is replaced too.
        const changes = { from, to: Math.max(from, to + view.state.doc.length - work.query.length), insert: label };
        view.dispatch({ changes, selection: { anchor: from + label.length }, userEvent: "input.complete" });
      },
    }));
    // They are filtered already, by the names in the file.
    return { from: first.from, options, filter: false };
  };

  const hover = hoverTooltip(
    async (view, pos, side) => {
      const { work } = desk;
      const offset = side < 0 ? Math.max(pos - 1, 0) : pos;
      const text = await lane.ask(work.files, "describe", work.query, settingsOf(work, HELP_SECONDS), offset);
      if (!text) return null;
      const word = view.state.wordAt(pos);
      const create = () => ({ dom: el("div", "description", ...prose(text)) });
      return { pos: word?.from ?? pos, end: word?.to, above: true, create };
    },
    { hideOnChange: true },
  );
  const describeCursor = (view: EditorView) => {
    activateHover(view, view.state.selection.main.head, 1, { until: (change) => change.selection !== undefined });
    return true;
  };

  return [
    autocompletion({ override: [complete], icons: false, activateOnTypingDelay: 50 }),
    hover,
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "Mod-i", run: describeCursor },
    ]),
  ];
}
