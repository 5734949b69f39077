// The library's lines and columns as the editor's offsets.

import type { ChangeSpec, Text } from "@codemirror/state";
import type { Fix, Place, Stretch } from "../protocol";

export function offsetOf(doc: Text, { line, column }: Place): number {
  if (line > doc.lines) return doc.length;
  const { from, text } = doc.line(Math.max(line, 1));
  // The library does not count a byte order mark.
  let offset = from === 0 && text.startsWith("\ufeff") ? 1 : 0;
  for (let left = column - 1; left > 0 && offset < text.length; left--) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + offset;
}

export function rangeOf(doc: Text, stretch: Stretch): { from: number; to: number } {
  return { from: offsetOf(doc, stretch), to: offsetOf(doc, { line: stretch.end_line, column: stretch.end_column }) };
}

export function changesOf(doc: Text, fix: Fix): ChangeSpec {
  return fix.edits.map((edit) => ({ ...rangeOf(doc, edit), insert: edit.replacement }));
}
