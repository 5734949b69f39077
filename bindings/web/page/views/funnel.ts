// The funnel: how many rows each step of the query leaves, and the causes of a loss.

import { type Child, el } from "../dom";
import type { Editor } from "../editor/editor";
import type { Cause, Funnel, Place, Step } from "../protocol";
import { counted, figure, prose, tinted } from "../words";
import { settingsOf } from "../work";
import type { Render } from "./output";
import { badge, callout, fault, placeButton, scrolling, type Tone } from "./parts";
import { conditionsNow } from "./result";

function toneOf({ kind, severity }: Cause): Tone {
  return kind === "no-rows" || kind === "stops" ? "error" : severity;
}

function cause(editor: Editor, found: Cause): HTMLElement {
  const { kind, message, help, evidence } = found;
  const heading = [badge(toneOf(found), kind.replaceAll("-", " ")), el("strong", "", ...prose(message))];
  const lines = evidence.map((line) => el("p", "", ...prose(line)));
  return callout(
    toneOf(found),
    el("p", "headline", ...heading, placeButton(editor, found)),
    help && el("p", "", ...prose(help)),
    lines.length > 0 && el("details", "", el("summary", "", "Evidence"), ...lines),
  );
}

function holds(step: Step, { line, column }: Place): boolean {
  return (line - step.line || column - step.column) >= 0 && (line - step.end_line || column - step.end_column) < 0;
}

function steps(editor: Editor, { steps: all, causes }: Funnel): Child {
  const most = all.reduce((largest, step) => Math.max(largest, step.before, step.after), 1);
  const part = (className: string, rows: number) => {
    const bar = el("span", className);
    bar.style.width = `${(100 * rows) / most}%`;
    return rows > 0 && bar;
  };
  // A step comes after those that it is inside.
  const blamed = causes.map((found) => all.findLast((step) => holds(step, found)));
  const row = (step: Step) => {
    const { before, after, depth, text, detail } = step;
    const found = causes[blamed.indexOf(step)];
    const code = el("span", "mono step", ...tinted(text), detail && el("small", "muted", detail));
    [code.title, code.style.paddingLeft] = [text, `${depth}em`];
    return el(
      "li",
      found ? `blamed ${toneOf(found)}` : "",
      placeButton(editor, step),
      code,
      el("span", "track", part("left", after), part("lost", before - after)),
      el("span", "counts", el("span", "muted", `${figure(before)} → `), el("strong", "", figure(after))),
    );
  };
  return all.length > 0 && el("ol", "steps", ...all.map(row));
}

export function funnel(editor: Editor): Render {
  return async (work, lane) => {
    const found = await lane.ask(work.files, "why", work.query, settingsOf(work), conditionsNow());
    if ("fault" in found) return [fault(editor, found)];
    const causes = found.causes.map((one) => cause(editor, one));
    const notes = found.notes.map((note) => el("p", "muted", ...prose(note)));
    const total = el("strong", "", counted(found.rows, found.graph ? "triple" : "row"));
    return [
      scrolling("Funnel", "padded", causes[0], steps(editor, found), ...causes.slice(1), ...notes),
      el("div", "bar foot", total, !found.complete && badge("warning", "only a part was counted")),
    ];
  };
}
