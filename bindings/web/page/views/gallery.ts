// The dialog of examples and of the user's earlier work.

import { button, byId, type Child, el, fill, labelled } from "../dom";
import { EXAMPLES } from "../examples";
import { copyOf, forget, type Kept, recent } from "../storage";
import { type Desk, newWork, type Work } from "../work";
import { complain } from "./parts";

export function gallery(desk: Desk): void {
  const dialog = byId("gallery-dialog", HTMLDialogElement);
  const open = (work: Work) => {
    dialog.close();
    desk.open(work);
  };
  const card = (title: string, gloss: string, action: () => unknown) =>
    button("card", action, el("strong", "", title), el("span", "muted", gloss));
  const group = (title: string, cards: Child[]) =>
    cards.length > 0 && el("section", "", el("h3", "", title), el("div", "cards", ...cards));

  const keptCard = (kept: Kept) => {
    const title = kept.names.join(", ") || "A query with no files";
    const time = new Date(kept.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const remove = async () => {
      if (kept.id === desk.work.id) desk.open(newWork({}));
      await forget(kept.id);
      await list();
      dialog.querySelector("button")?.focus();
    };
    const reopen = () => (kept.id === desk.work.id ? dialog.close() : copyOf(kept).then(open, complain));
    const cross = button("quiet square", () => remove().catch(complain), "×");
    const gloss = kept.id === desk.work.id ? "Open now" : time;
    return el("div", "kept", card(title, gloss, reopen), labelled(`Forget ${title}`, cross));
  };

  async function list(): Promise<void> {
    // A lack of storage was told when the work could not be saved.
    const own = await recent().catch(() => []);
    const examples = Object.entries(EXAMPLES).map(([topic, all]) =>
      group(
        topic,
        all.map(({ title, gloss, contents }) => card(title, gloss, () => open(newWork(contents)))),
      ),
    );
    fill(byId("gallery", HTMLElement), ...examples, group("Your work, kept in this browser", own.map(keptCard)));
  }

  byId("examples", HTMLButtonElement).onclick = () => void list().then(() => dialog.showModal());
}
