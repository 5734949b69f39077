// The paper's view of a pattern: its verdict, and then its core, or its solution patterns and a witness.

import { type Child, el, fill, select } from "../dom";
import type { Editor } from "../editor/editor";
import { PAGE_ROWS, PATTERN_SECONDS } from "../limits";
import type { Answer, Clash, Patterns, Solved } from "../protocol";
import { counted, duration, prose, tinted } from "../words";
import { type Desk, settingsOf } from "../work";
import type { Render } from "./output";
import { blank, callout, complain, pager, placeButton, scrolling, table, verdictBadge } from "./parts";

const SEMANTICS = { exact: "Exact semantics", paper: "The paper's semantics" };

function section(title: string, gloss: string, ...children: Child[]): HTMLElement {
  return el("section", "answer", el("h3", "", title, el("span", "muted", gloss)), ...children);
}

function answered<T>(answer: Answer<T>, show: (value: T) => Child): Child {
  return "value" in answer ? show(answer.value) : callout("hint", el("p", "", ...prose(`None: ${answer.error}.`)));
}

function clash({ core }: Clash, editor: Editor): HTMLElement {
  const members = answered(core, (triples) => {
    const item = (member: (typeof triples)[number]) =>
      el("li", "headline", el("span", "mono", ...tinted(member.triple)), placeButton(editor, member));
    return el("ul", "core", ...triples.map(item));
  });
  return section("Core", "these cannot match together", members);
}

function solutions({ nodes, solutions: listed }: Solved, skip: number): Child {
  const names = nodes.map((node) => el("span", "mono", ...tinted(node)));
  const role = (name: string) => el("td", "", el("span", `role ${name.toLowerCase()}`, name));
  return answered(listed, (rows) =>
    table(
      names,
      rows.map((row) => row.map(role)),
      skip + 1,
    ),
  );
}

function solved(first: Solved, ask: (skip: number) => Promise<Patterns>): Child[] {
  const list = scrolling("Solution patterns", "framed", solutions(first, 0));
  const turn = async (skip: number) => {
    const { chosen } = await ask(skip);
    if (chosen && chosen.verdict !== "unsatisfiable") fill(list, solutions(chosen, skip));
  };
  const pages = "value" in first.count && pager(Number(first.count.value), (skip) => void turn(skip).catch(complain));
  const tree = answered(first.witness, (text) => scrolling("Witness", "framed", el("pre", "tree", ...tinted(text))));
  return [
    section("Solution patterns", "the role that each term can take", list, pages),
    section("Witness", "a graph that the pattern matches", tree),
  ];
}

function tally({ count }: Solved): string {
  return "value" in count ? counted(BigInt(count.value), "solution pattern") : `Not counted: ${count.error}`;
}

export function patterns(desk: Desk, editor: Editor): Render {
  return async (work, lane) => {
    const ask = (index: number, skip: number) =>
      lane.ask([], "pattern", work.query, settingsOf(work, PATTERN_SECONDS), index, skip, PAGE_ROWS);
    const [body, verdict] = [scrolling("Pattern", "padded"), el("span", "summary")];
    const show = async (index: number) => {
      const start = performance.now();
      const { lines, chosen } = await ask(index, 0);
      if (!chosen) return lines;
      const isClash = chosen.verdict === "unsatisfiable";
      const time = el("span", "muted time", duration(performance.now() - start));
      fill(verdict, verdictBadge(chosen.verdict), !isClash && el("strong", "", tally(chosen)), time);
      fill(body, ...(isClash ? [clash(chosen, editor)] : solved(chosen, (skip) => ask(index, skip))));
      return lines;
    };
    const lines = await show(0);
    if (lines.length === 0) return [blank("No pattern", el("p", "", "No triple of this query is over Façade-X."))];

    const which = select(
      "Pattern",
      lines.map((line, index) => [String(index), `Line ${line}`]),
      "0",
    );
    which.onchange = () => void show(which.selectedIndex).catch(complain);
    const semantics = select("Semantics", Object.entries(SEMANTICS), work.semantics);
    semantics.onchange = () => desk.edit({ semantics: semantics.value });
    return [body, el("div", "bar foot", verdict, el("span", "controls", lines.length > 1 && which, semantics))];
  };
}
