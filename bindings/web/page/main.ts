// Opens the right work, and joins the views to it.

import { byId, fill } from "./dom";
import { assist } from "./editor/assist";
import { Editor } from "./editor/editor";
import { FIRST } from "./examples";
import { Lane } from "./lane";
import { fromFragment } from "./link";
import { restore, save } from "./storage";
import { Data } from "./views/data";
import { Findings } from "./views/findings";
import { funnel } from "./views/funnel";
import { gallery } from "./views/gallery";
import { releases, sharing, theme } from "./views/header";
import { intake } from "./views/intake";
import { Output } from "./views/output";
import { complain, failure, notify } from "./views/parts";
import { patterns } from "./views/patterns";
import { result } from "./views/result";
import { messageOf } from "./words";
import { Desk, newWork, type Work } from "./work";

async function linked(): Promise<Work | undefined> {
  const contents = await fromFragment(location.hash).catch(complain);
  // The address would no longer tell the truth after an edit, and a reload would undo that edit.
  history.replaceState(null, "", location.pathname + location.search);
  return contents ? newWork(contents) : undefined;
}

function keep(desk: Desk): void {
  let hasWarned = false;
  desk.watch((work, before) => {
    save(work, before).catch((error: unknown) => {
      if (!hasWarned)
        notify("warning", `This browser does not keep your work, so a reload would lose it: ${messageOf(error)}`);
      hasWarned = true;
    });
  });
}

async function start(): Promise<void> {
  theme();
  const desk = new Desk((await linked()) ?? (await restore().catch(() => undefined)) ?? newWork(FIRST));
  keep(desk);
  addEventListener("hashchange", () => void linked().then((work) => work && desk.open(work)));
  for (const dialog of document.querySelectorAll("dialog")) {
    for (const close of dialog.querySelectorAll<HTMLElement>(".close")) close.onclick = () => dialog.close();
  }

  const lane = new Lane();
  const editor = new Editor(byId("editor", HTMLElement), desk, assist(desk, lane));
  const output = new Output(desk, {
    result: result(desk, editor),
    funnel: funnel(editor),
    patterns: patterns(desk, editor),
  });
  new Data(desk, lane, editor);
  intake(desk, lane, editor);
  gallery(desk);
  sharing(desk);

  byId("run", HTMLButtonElement).onclick = () => output.run();
  if (/Mac|iP/.test(navigator.userAgent)) fill(byId("run-key", HTMLElement), "⌘ ↵");
  addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    output.run();
  });

  const manual = await lane.ask(desk.work.files, "manual");
  releases(desk, manual.releases);
  new Findings(desk, lane, editor, manual, ({ verdict }) => {
    if (verdict !== "error") output.follow();
  });
}

start().catch((error: unknown) => {
  fill(byId("summary", HTMLElement), "fxsat could not start.");
  fill(byId("findings", HTMLElement), failure(error));
});
