// The pieces that several views are made of.

import { button, byId, type Child, el, fill, labelled } from "../dom";
import type { Editor } from "../editor/editor";
import { PAGE_ROWS } from "../limits";
import type { Fault, Place, Verdict } from "../protocol";
import { figure, messageOf, prose } from "../words";

export type Tone = "good" | "error" | "warning" | "hint";

const VERDICTS: Record<Verdict, [tone: Tone, meaning: string]> = {
  satisfiable: ["good", "Nothing rules a match out. That does not say that there is one."],
  unsatisfiable: ["error", "It certainly has no solution."],
  skipped: ["hint", "It is not over Façade-X."],
  unknown: ["hint", "A limit on time or size passed first."],
  error: ["error", "The query could not be read."],
};

export function badge(tone: Tone, text: string): HTMLElement {
  return el("span", `badge ${tone}`, text);
}

/** While there are doubts, no verdict looks like a pass. */
export function verdictBadge(verdict: Verdict, hasDoubts = false): HTMLElement {
  const [tone, title] = VERDICTS[verdict];
  const name = verdict === "error" ? "not read" : verdict;
  return Object.assign(badge(tone === "good" && hasDoubts ? "hint" : tone, name), { title });
}

export function callout(tone: Tone, ...children: Child[]): HTMLElement {
  return el("div", `callout ${tone}`, ...children);
}

export function failure(error: unknown): HTMLElement {
  return callout("error", el("p", "", ...prose(messageOf(error))));
}

export function blank(title: string, ...children: Child[]): HTMLElement {
  return el("div", "blank", el("strong", "", title), ...children);
}

export function placeButton(editor: Editor, place: Place): HTMLElement {
  return button("place", () => editor.goTo(place), `line ${place.line}`);
}

export function fault(editor: Editor, { fault: message, place, stops }: Fault): HTMLElement {
  const title = stops ? "The query stops here, and would in the engine too" : "fxsat cannot run this";
  const heading = el("p", "headline", el("strong", "", title), place && placeButton(editor, place));
  return el("div", "scroll padded", callout("error", heading, el("p", "", ...prose(message))));
}

/** An area that scrolls, by keyboard too. */
export function scrolling(label: string, className: string, ...children: Child[]): HTMLElement {
  return Object.assign(el("div", `scroll ${className}`, ...children), { tabIndex: 0, role: "group", ariaLabel: label });
}

/** A table whose rows are numbered from `first`. */
export function table(names: Child[], rows: HTMLElement[][], first: number): HTMLElement {
  const head = el("tr", "", el("th", "index", "#"), ...names.map((name) => el("th", "", name)));
  const body = rows.map((cells, index) => el("tr", "", el("td", "index", figure(first + index)), ...cells));
  return el("table", "", el("thead", "", head), el("tbody", "", ...body));
}

/** Nothing if all fits on one page. `show` gets the number of rows to skip. */
export function pager(total: number, show: (skip: number) => void): Child {
  if (total <= PAGE_ROWS) return undefined;
  let skip = 0;
  const shown = Object.assign(el("span", "muted"), { role: "status" });
  const update = () => {
    fill(shown, `${figure(skip + 1)}–${figure(Math.min(skip + PAGE_ROWS, total))}`);
    // A disabled button would lose the focus.
    [back.ariaDisabled, forth.ariaDisabled] = [String(skip === 0), String(skip + PAGE_ROWS >= total)];
  };
  const turn = (by: number) => () => {
    if (skip + by < 0 || skip + by >= total) return;
    show((skip += by));
    update();
  };
  const back = labelled("Previous page", button("square", turn(-PAGE_ROWS), "‹"));
  const forth = labelled("Next page", button("square", turn(PAGE_ROWS), "›"));
  update();
  return el("span", "pager", back, shown, forth);
}

const NOTICE_MILLISECONDS = 8000;
let fading: number | undefined;

/** A message over the page. Any but good news stays until it is dismissed. */
export function notify(tone: Tone, ...lines: string[]): void {
  const place = byId("notice", HTMLElement);
  const dismiss = () => fill(place);
  const text = el("div", "", ...lines.map((line) => el("p", "", ...prose(line))));
  fill(place, callout(tone, text, labelled("Dismiss", button("quiet square", dismiss, "×"))));
  clearTimeout(fading);
  if (tone === "good") fading = window.setTimeout(dismiss, NOTICE_MILLISECONDS);
}

export function complain(error: unknown): void {
  notify("error", messageOf(error));
}
