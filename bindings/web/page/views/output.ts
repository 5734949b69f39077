// The panel of answers. Its views are worked out when they are looked at, and again after an edit if that is cheap.

import { button, byId, type Child, el, fill, tabs } from "../dom";
import { Lane, Stopped } from "../lane";
import { LIVE_BYTES, LIVE_MILLISECONDS } from "../limits";
import { type Desk, isBlank, isSameInput, totalBytes, type View, VIEWS, type Work } from "../work";
import { blank, failure } from "./parts";

export type Render = (work: Work, lane: Lane) => Promise<Child[]>;

class Pane {
  readonly lane = new Lane();
  readonly element = el("div", "pane");
  /** What it shows the answer for, or is working on. */
  work: Work | undefined;
  isSlow = false;
  #turn = 0;

  constructor(private readonly render: Render) {}

  async refresh(work: Work): Promise<void> {
    this.lane.stop();
    const [turn, start] = [++this.#turn, performance.now()];
    [this.work, this.element.ariaBusy] = [work, "true"];
    const children = await this.render(work, this.lane).catch((error: unknown) => {
      if (!(error instanceof Stopped)) return [el("div", "scroll padded", failure(error))];
      if (turn === this.#turn) this.isSlow = true;
      return undefined;
    });
    if (turn !== this.#turn) return;
    if (children) this.isSlow = performance.now() - start > LIVE_MILLISECONDS;
    this.element.ariaBusy = "false";
    fill(this.element, ...(children ?? [blank("Stopped", el("p", "", "It runs again when you ask for it."))]));
  }

  reset(...children: Child[]): void {
    this.#turn++;
    this.lane.stop();
    [this.work, this.isSlow, this.element.ariaBusy] = [undefined, false, "false"];
    fill(this.element, ...children);
  }
}

export class Output {
  readonly #panes: Record<View, Pane>;
  readonly #panel = byId("output", HTMLElement);

  constructor(
    private readonly desk: Desk,
    renders: Record<View, Render>,
  ) {
    this.#panes = {
      result: new Pane(renders.result),
      funnel: new Pane(renders.funnel),
      patterns: new Pane(renders.patterns),
    };
    const mark = tabs(byId("views", HTMLElement), (name) => {
      desk.show(VIEWS.find((view) => view === name) ?? "result");
    });
    desk.watch((work, before) => {
      if (work.id !== before?.id || isBlank(work) !== isBlank(before)) {
        for (const pane of Object.values(this.#panes)) pane.reset(this.#invitation(work));
      } else if (work.view !== before.view && !isSameInput(work, this.#pane.work)) {
        this.#refresh();
      }
      mark(work.view);
      const body = byId("view", HTMLElement);
      if (body.firstChild !== this.#pane.element) fill(body, this.#pane.element);
      this.#markIfStale();
    });
    byId("stop", HTMLButtonElement).onclick = () => {
      this.#pane.lane.stop();
      byId("run", HTMLButtonElement).focus();
    };
  }

  get #pane(): Pane {
    return this.#panes[this.desk.work.view];
  }

  run(): void {
    const { view, files } = this.desk.work;
    // With no data, the answer to a bare pattern is its verdict.
    if (view === "patterns" && files.length > 0) this.desk.show("result");
    else this.#refresh();
    this.#panel.scrollIntoView({ block: "nearest" });
  }

  /** To be called when the query is whole enough to be run. */
  follow(): void {
    const { work } = this.desk;
    const isCheap = !this.#pane.isSlow && (work.view === "patterns" || totalBytes(work.files) <= LIVE_BYTES);
    if (isCheap && !isSameInput(work, this.#pane.work)) this.#refresh();
  }

  #refresh(): void {
    if (!isBlank(this.desk.work)) void this.#pane.refresh(this.desk.work);
    this.#markIfStale();
  }

  #markIfStale(): void {
    const shown = this.#pane.work;
    this.#panel.classList.toggle("stale", shown !== undefined && !isSameInput(this.desk.work, shown));
  }

  #invitation(work: Work): HTMLElement {
    if (isBlank(work)) return blank("No query yet", el("p", "", "Write one, or draft one from a file."));
    return blank(
      "Not run yet",
      button("", () => this.run(), "Run it now"),
    );
  }
}
