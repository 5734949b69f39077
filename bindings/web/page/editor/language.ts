// SPARQL's tokens and indentation.

import { indentService, StreamLanguage } from "@codemirror/language";
import { sparql } from "@codemirror/legacy-modes/mode/sparql";
import type { Extension } from "@codemirror/state";

/** The mode's own way aligns with earlier tokens, which is not how drafts are laid out. */
const likeLineBefore = indentService.of((context, pos) => {
  const { doc } = context.state;
  const line = doc.lineAt(pos);
  const end = pos === context.simulatedBreak ? pos : Math.max(line.from - 1, 0);
  const before = doc.sliceString(doc.lineAt(end).from, end);
  const opens = /[{[(]\s*$/.test(before);
  const closes = /^\s*[}\])]/.test(context.textAfterPos(pos));
  const indent = context.countColumn(before, before.length - before.trimStart().length);
  return Math.max(0, indent + context.unit * (Number(opens) - Number(closes)));
});

export const language: Extension = [StreamLanguage.define(sparql), likeLineBefore];
