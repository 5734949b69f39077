// The editor's colours, which are those of `style.css` in both themes.

import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.standard(tags.variableName)], class: "tint-keyword" },
  { tag: tags.local(tags.variableName), class: "tint-variable" },
  { tag: tags.atom, class: "tint-name" },
  { tag: [tags.string, tags.meta], class: "tint-string" },
  { tag: tags.comment, class: "muted" },
]);

const underline = (colour: string, style: string) => ({
  backgroundImage: "none",
  textDecoration: `underline ${style} var(--${colour})`,
  textDecorationSkipInk: "none",
  textUnderlineOffset: "3px",
});

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "var(--code-size)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { padding: "10px 0", caretColor: "var(--text)" },
  ".cm-gutters": { background: "var(--panel)", color: "var(--faint)", border: "none" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 8px 0 14px" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  "&.cm-focused .cm-activeLine": { background: "var(--hover)" },
  "&.cm-focused .cm-activeLineGutter": { color: "var(--text)" },
  "&.cm-focused .cm-matchingBracket, .cm-selectionMatch": { background: "var(--accent-wash)" },
  ".cm-placeholder": { color: "var(--muted)" },
  ".cm-lintRange-error": underline("error", "wavy"),
  ".cm-lintRange-warning": underline("warning", "wavy"),
  ".cm-lintRange-hint, .cm-lintRange-info": underline("hint", "dotted"),
  ".cm-lintRange.related": { textDecorationStyle: "dotted" },
  ".cm-tooltip": {
    background: "var(--panel)",
    border: "1px solid var(--border)",
    borderRadius: "8px",
    boxShadow: "var(--raised)",
    maxWidth: "min(36rem, 92vw)",
    overflow: "hidden",
  },
  ".cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--border)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)", maxHeight: "16em", maxWidth: "100%" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "5px 10px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent-wash)", color: "var(--text)" },
  ".cm-completionDetail": { color: "var(--muted)", font: "12px var(--sans)", marginLeft: "1.2em" },
  ".cm-diagnostic": { padding: "8px 12px", border: "none", font: "13px/1.5 var(--sans)" },
  ".cm-diagnosticAction": { background: "var(--accent)", color: "var(--on-accent)", padding: "2px 10px" },
});

export const look: Extension = [syntaxHighlighting(colours), theme];
