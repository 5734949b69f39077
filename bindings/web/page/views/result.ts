// The result of a run: its pages, and its downloads.

import { button, type Child, el, fill, select } from "../dom";
import type { Editor } from "../editor/editor";
import type { Lane } from "../lane";
import { PAGE_ROWS, RESULT_BYTES } from "../limits";
import type { Conditions, Outcome } from "../protocol";
import { cell, prefixesOf, quadTerms } from "../terms";
import { counted, duration, prose } from "../words";
import { type Desk, settingsOf, type Work } from "../work";
import type { Render } from "./output";
import { blank, callout, complain, fault, pager, scrolling, table } from "./parts";

const NEWLINE = 10;
const ROW_FORMATS = { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" };
const GRAPH_FORMATS = { ttl: "Turtle", nt: "N-Triples", nq: "N-Quads" };

export function conditionsNow(): Conditions {
  return { now: Date.now(), seed: Math.floor(Math.random() * Number.MAX_SAFE_INTEGER), mostBytes: RESULT_BYTES };
}

function linesOf(bytes: Uint8Array, skip: number, take: number): string[] {
  const past = (start: number, lines: number) => {
    for (; lines > 0 && start < bytes.length; lines--) start = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    return start;
  };
  const start = past(0, skip);
  const text = new TextDecoder().decode(bytes.subarray(start, past(start, take)));
  return text.split("\n").slice(0, -1);
}

function page({ form, variables }: Outcome, bytes: Uint8Array, query: string, skip: number): HTMLElement {
  const prefixes = prefixesOf(query);
  const isGraph = form === "graph";
  const lines = linesOf(bytes, isGraph ? skip : skip + 1, PAGE_ROWS);
  const rows = lines.map((line) => (isGraph ? quadTerms(line) : line.split("\t").slice(0, variables.length)));
  const positions = ["subject", "predicate", "object", "graph"].slice(0, Math.max(...rows.map((row) => row.length)));
  const names = isGraph ? positions : variables.map((name) => el("span", "mono tint-variable", `?${name}`));
  return table(
    names,
    rows.map((row) => row.map((term) => cell(term, prefixes))),
    skip + 1,
  );
}

function downloader(work: Work, lane: Lane, conditions: Conditions, { form }: Outcome): HTMLElement {
  const formats = select("Format of the download", Object.entries(form === "graph" ? GRAPH_FORMATS : ROW_FORMATS), "");
  const download = async () => {
    const format = formats.value;
    const { outcome, bytes } = await lane.ask(work.files, "run", work.query, settingsOf(work), conditions, format);
    if ("fault" in outcome) throw new Error(outcome.fault);
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(el("a"), { href, download: `result.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const start = async () => {
    if (action.ariaDisabled === "true") return;
    action.ariaDisabled = "true";
    await download().catch(complain);
    action.ariaDisabled = "false";
  };
  const action = button("", start, "Download");
  return el("span", "joined", formats, action);
}

export function result(desk: Desk, editor: Editor): Render {
  return async (work, lane): Promise<Child[]> => {
    const [conditions, start] = [conditionsNow(), performance.now()];
    const { outcome, bytes } = await lane.ask(work.files, "run", work.query, settingsOf(work), conditions);
    if ("fault" in outcome) return [fault(editor, outcome)];

    const { form, results, notes, plan } = outcome;
    const noun = form === "graph" ? "triple" : "row";
    const body = scrolling("Result", "");
    const show = (skip: number) => {
      fill(body, page(outcome, bytes, work.query, skip));
      body.scrollTop = 0;
    };
    if (form === "boolean") fill(body, blank(String(results > 0)));
    else if (results > 0) show(0);
    else
      fill(
        body,
        blank(
          `No ${noun}s`,
          button("", () => desk.show("funnel"), "See where they are lost"),
        ),
      );

    const time = el("span", "muted time", duration(performance.now() - start));
    time.title = plan.map(({ line, mode, reason }) => `Line ${line}: ${mode}: ${reason}`).join("\n");
    const total = Object.assign(el("strong", "", form === "boolean" ? "ASK" : counted(results, noun)), {
      role: "status",
    });
    return [
      notes.length > 0 && el("div", "notes", ...notes.map((note) => callout("hint", el("p", "", ...prose(note))))),
      body,
      el("div", "bar foot", total, time, pager(results, show), downloader(work, lane, conditions, outcome)),
    ];
  };
}
