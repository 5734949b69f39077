// Checks the query as it is typed, and lists what was found.

import { button, byId, type Child, el, fill } from "../dom";
import type { Editor } from "../editor/editor";
import { coalesced, type Lane } from "../lane";
import { HELP_SECONDS, LISTED_FINDINGS } from "../limits";
import type { Finding, Manual, Report, Source } from "../protocol";
import { counted, duration, prose } from "../words";
import { type Desk, isBlank, isSameInput, settingsOf, type Work } from "../work";
import { badge, callout, complain, failure, placeButton, verdictBadge } from "./parts";

/** So that a word is not faulted while it is half typed. */
const PAUSE_MILLISECONDS = 150;

const SEVERITIES = ["error", "warning", "hint"] as const;

const UNREAD: Record<string, string | undefined> = {
  missing: "no file has that name",
  remote: "nothing is fetched; add a copy with the name that the URL ends in",
  "unknown-location": "its location is not known; a line `# fxsat: value NAME=VALUE` fills a parameter",
  indirect: "it comes from a command, an archive or computed text",
  "too-large": "it is past a limit, so only its format's own shape is checked in full",
  "not-understood": "an option or the encoding leaves open what the engine makes of it",
  "other-format": "only its format's own shape is checked",
};

export class Findings {
  readonly #summary = byId("summary", HTMLElement);
  readonly #list = byId("findings", HTMLElement);
  readonly #repairAll = byId("repair-all", HTMLButtonElement);

  constructor(
    private readonly desk: Desk,
    private readonly lane: Lane,
    private readonly editor: Editor,
    private readonly manual: Manual,
    private readonly onChecked: (report: Report) => void,
  ) {
    const check = coalesced(() => this.#check());
    let pause: number | undefined;
    desk.watch((work, before) => {
      if (isSameInput(work, before)) return;
      this.#list.ariaBusy = "true";
      clearTimeout(pause);
      pause = window.setTimeout(check, work.id === before?.id ? PAUSE_MILLISECONDS : 0);
    });
    this.#repairAll.onclick = () => void this.#repair().catch(complain);
  }

  async #check(): Promise<void> {
    const [{ work }, start] = [this.desk, performance.now()];
    const asked = this.lane.ask(work.files, "check", work.query, settingsOf(work, HELP_SECONDS));
    const report = await asked.catch(failure);
    if (!isSameInput(work, this.desk.work)) return;
    this.#list.ariaBusy = "false";
    if (report instanceof HTMLElement) {
      this.#showUnchecked("The check failed.", report);
    } else if (isBlank(work)) {
      this.#showUnchecked("Nothing to check yet.");
    } else {
      const { duration: took } = performance.measure("check", { start });
      this.#show(work, report, took);
      this.onChecked(report);
    }
  }

  async #repair(): Promise<void> {
    const { work } = this.desk;
    const text = await this.lane.ask(work.files, "repair", work.query, settingsOf(work, HELP_SECONDS));
    if (isSameInput(work, this.desk.work)) this.editor.replace(text);
    this.editor.focus();
  }

  #showUnchecked(summary: string, why?: HTMLElement): void {
    this.editor.mark([]);
    this.#repairAll.hidden = true;
    fill(this.#summary, el("span", "muted", summary));
    fill(this.#list, why);
  }

  #show(work: Work, report: Report, milliseconds: number): void {
    const { diagnostics: findings, unchecked, verdict } = report;
    this.editor.mark(findings);
    this.#repairAll.hidden = findings.filter((finding) => finding.fix?.certain).length < 2;

    const sources = report.sources.filter((source) => source.status !== "no-source");
    const groups = SEVERITIES.map((severity) => findings.filter((finding) => finding.severity === severity));
    const counts = groups.flatMap((group) => (group[0] ? [counted(group.length, group[0].severity)] : []));
    const read = sources.filter((source) => source.status === "read").length;
    const asides = [
      sources.length > 0 && `read ${read} of ${counted(sources.length, "source")}`,
      unchecked.length > 0 && `${counted(unchecked.length, "part")} unchecked`,
    ];
    const isFaulted = findings.some((finding) => finding.severity !== "hint");
    fill(
      this.#summary,
      verdictBadge(verdict, isFaulted || read < sources.length || unchecked.length > 0),
      el("strong", "", counts.join(", ") || "No findings"),
      el("span", "muted", asides.filter(Boolean).join(" · ")),
      Object.assign(el("span", "muted time", duration(milliseconds)), { ariaHidden: "true" }),
    );

    const more = findings.length - LISTED_FINDINGS;
    fill(
      this.#list,
      ...groups
        .flat()
        .slice(0, LISTED_FINDINGS)
        .map((finding) => this.#finding(finding)),
      more > 0 && el("p", "muted", `The editor marks ${more} more.`),
      verdict === "skipped" && this.#remark("No pattern here is over Façade-X, so none was solved.", 1),
      ...sources.map((source) => this.#source(source, work, findings)),
      ...unchecked.map((part) => this.#remark(`This part is not fully checked: ${part.reason}`, part.line)),
    );
  }

  #remark(text: string, line: number): HTMLElement {
    const place = placeButton(this.editor, { line, column: 1 });
    return callout("hint", el("p", "headline", el("span", "", ...prose(text)), place));
  }

  #source({ status, location, path, line }: Source, work: Work, findings: Finding[]): Child {
    if (status === "read") {
      const standsIn = location && path !== location && work.files.some((file) => file.name === path);
      return standsIn && this.#remark(`\`${path ?? ""}\` stands in for \`${location}\`.`, line);
    }
    if (findings.some((finding) => finding.code === `source-${status}`)) return undefined;
    const name = location ? `\`${location}\`` : "A source";
    return this.#remark(`${name} was not read: ${UNREAD[status] ?? status.replaceAll("-", " ")}.`, line);
  }

  #finding(finding: Finding): HTMLElement {
    const { severity, code, message, labels, notes, help } = finding;
    const rule = this.manual.rules[code];
    const remarks = labels.filter((label) => label.message).map((label) => `Line ${label.line}: ${label.message}`);
    const heading = el("strong", "", ...prose(message));
    return callout(
      severity,
      el("p", "headline", badge(severity, severity), heading, placeButton(this.editor, finding)),
      help && el("p", "", ...prose(help)),
      this.#fix(finding),
      ...[...remarks, ...notes].map((note) => el("p", "muted", ...prose(note))),
      rule && el("details", "", el("summary", "", "About ", el("code", "", code)), el("p", "", ...prose(rule.reason))),
    );
  }

  #fix(finding: Finding): Child {
    if (!finding.fix) return undefined;
    const { before, after } = this.editor.preview(finding.fix);
    const lines = [...before.map((line) => el("del", "", line)), ...after.map((line) => el("ins", "", line))];
    const apply = () => {
      this.editor.goTo(finding);
      this.editor.repair(finding);
    };
    const action = finding.fix.certain ? button("primary", apply, "Repair") : button("", apply, "Try this guess");
    return el("div", "fix", el("div", "diff", ...lines), action);
  }
}
