// The user's files: the shape or the text of the chosen one, and drafts of a query for it.

import { button, byId, type Child, el, fill, labelled, tabs } from "../dom";
import type { Editor } from "../editor/editor";
import { coalesced, type Lane } from "../lane";
import { DATA_BYTES, EDITABLE_BYTES, HELP_SECONDS } from "../limits";
import { prose, size, tinted } from "../words";
import { type DataFile, type Desk, settingsOf, textFile, textOf } from "../work";
import { blank, complain, failure, notify, scrolling } from "./parts";

/** The options and the tree keep their columns, and the notes after them wrap. */
function drawing(text: string): HTMLElement {
  const [options, tree, notes = ""] = text.trimEnd().split("\n\n");
  const remarks = notes.split("\n").map((note) => note && el("p", "muted", ...prose(note)));
  return scrolling("Shape", "", el("pre", "tree", ...tinted([options, tree].join("\n\n"))), ...remarks);
}

export class Data {
  readonly #body = byId("file", HTMLElement);
  readonly #list = byId("files", HTMLElement);
  readonly #markTab = tabs(byId("file-views", HTMLElement), (name) => {
    this.#showsText = name === "text";
    this.#show();
  });
  readonly #drawShape = coalesced(() => this.#shape());
  #name = "";
  #showsText = false;
  /** The last that was typed in the text area, which must not be replaced under the cursor. */
  #typed: DataFile | undefined;

  constructor(
    private readonly desk: Desk,
    private readonly lane: Lane,
    private readonly editor: Editor,
  ) {
    desk.watch((work, before) => {
      if (work.files === before?.files && work.release === before.release) return;
      const added = work.files.find((file) => work.id !== before?.id || !before.files.includes(file));
      this.#name = (added ?? this.#file ?? work.files[0])?.name ?? "";
      if (added && added === this.#typed) this.#listFiles();
      else this.#show();
    });
    byId("draft-select", HTMLButtonElement).onclick = () => void this.#draft(false).catch(complain);
    byId("draft-construct", HTMLButtonElement).onclick = () => void this.#draft(true).catch(complain);
  }

  get #file(): DataFile | undefined {
    return this.desk.work.files.find((file) => file.name === this.#name);
  }

  #show(): void {
    const file = this.#file;
    this.#listFiles();
    this.#markTab(this.#showsText ? "text" : "shape");
    byId("file-tools", HTMLElement).hidden = !file;
    this.#body.ariaBusy = String(file !== undefined && !this.#showsText);
    if (!file) {
      const formats = `CSV, JSON, XML, YAML, HTML or Excel, up to ${size(DATA_BYTES)} in all.`;
      fill(this.#body, blank("Drop files here", el("p", "", formats), el("p", "", "They stay in your browser.")));
    } else if (this.#showsText) {
      fill(this.#body, this.#text(file));
    } else {
      this.#drawShape();
    }
  }

  #listFiles(): void {
    const hadFocus = this.#list.contains(document.activeElement);
    fill(this.#list, ...this.desk.work.files.map((file) => this.#chip(file)));
    if (hadFocus) (this.#list.querySelector<HTMLElement>("[aria-pressed=true]") ?? byId("add", HTMLElement)).focus();
  }

  #chip(file: DataFile): HTMLElement {
    const choose = () => {
      this.#name = file.name;
      this.#show();
    };
    const remove = () => this.desk.edit({ files: this.desk.work.files.filter((other) => other !== file) });
    const name = button("", choose, el("span", "name", file.name), el("small", "muted", size(file.bytes.length)));
    name.ariaPressed = String(file.name === this.#name);
    return el("li", "chip", name, labelled(`Remove ${file.name}`, button("square", remove, "×")));
  }

  async #shape(): Promise<void> {
    const [{ work }, file] = [this.desk, this.#file];
    if (!file) return;
    const shown = await this.lane
      .ask(work.files, "shape", file.name, settingsOf(work, HELP_SECONDS))
      .then(drawing, (error: unknown) => el("div", "scroll padded", failure(error)));
    if (file !== this.#file || this.#showsText) return;
    this.#body.ariaBusy = "false";
    fill(this.#body, shown);
  }

  #text(file: DataFile): Child {
    const value = file.bytes.length <= EDITABLE_BYTES ? textOf(file) : undefined;
    if (value === undefined) {
      return blank("Not shown", el("p", "", `Only UTF-8 text of up to ${size(EDITABLE_BYTES)} can be edited here.`));
    }
    const area = Object.assign(el("textarea"), { value, spellcheck: false, wrap: "off", ariaLabel: file.name });
    area.oninput = () => {
      const typed = (this.#typed = textFile(file.name, area.value));
      this.desk.edit({ files: this.desk.work.files.map((other) => (other.name === file.name ? typed : other)) });
    };
    return area;
  }

  async #draft(isMapping: boolean): Promise<void> {
    const { work } = this.desk;
    const draft = await this.lane.ask(work.files, "draft", this.#name, settingsOf(work, HELP_SECONDS), isMapping);
    if (work.id !== this.desk.work.id) return;
    this.editor.replace(draft.query);
    this.desk.show("result");
    this.editor.goTo({ line: 1, column: 1 });
    if (draft.notes.length > 0) notify("hint", ...draft.notes);
  }
}
