// The ways in for a file: chosen, dropped or pasted.

import { byId } from "../dom";
import type { Editor } from "../editor/editor";
import type { Lane } from "../lane";
import { DATA_BYTES } from "../limits";
import { messageOf, size } from "../words";
import { type Desk, totalBytes } from "../work";
import { notify } from "./parts";

/** The extension tells the format, so pasted text needs one. The user can change it. */
function likelyName(text: string): string {
  const signs: [RegExp, string][] = [
    [/^\s*[[{]/, "json"],
    [/^\s*<(!doctype html|html|body|table)\b/i, "html"],
    [/^\s*</, "xml"],
    [/^\s*(---|- |[\w-]+:(\s|$))/, "yaml"],
    [/^[^\n]*\t/, "tsv"],
  ];
  return `data.${signs.find(([sign]) => sign.test(text))?.[1] ?? "csv"}`;
}

export function intake(desk: Desk, lane: Lane, editor: Editor): void {
  async function takeOne(file: File): Promise<void> {
    const others = () => desk.work.files.filter((other) => other.name !== file.name);
    if (file.size + totalBytes(others()) > DATA_BYTES) {
      const room = `the playground holds ${size(DATA_BYTES)} in all`;
      throw new Error(`it has ${size(file.size)}, and ${room}. Add a part of it, or use the \`fxsat\` command.`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (/\.(rq|sparql|bgp)$/i.test(file.name)) editor.replace(await lane.ask(desk.work.files, "decode", bytes));
    else desk.edit({ files: [...others(), { name: file.name, bytes }] });
  }

  async function take(files: File[]): Promise<void> {
    const faults: string[] = [];
    for (const file of files) {
      await takeOne(file).catch((error: unknown) => faults.push(`\`${file.name}\` was not added: ${messageOf(error)}`));
    }
    if (faults.length > 0) notify("error", ...faults);
  }

  const picker = byId("picker", HTMLInputElement);
  byId("add", HTMLButtonElement).onclick = () => picker.click();
  picker.onchange = () => {
    void take([...(picker.files ?? [])]);
    picker.value = "";
  };

  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) classList.remove("dropping");
  });
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void take([...event.dataTransfer.files]);
  });

  const dialog = byId("paste-dialog", HTMLDialogElement);
  const [text, name] = [byId("paste-text", HTMLTextAreaElement), byId("paste-name", HTMLInputElement)];
  const suggest = () => {
    const likely = likelyName(text.value);
    let free = likely;
    const taken = new Set(desk.work.files.map((file) => file.name));
    for (let number = 2; taken.has(free); number++) free = likely.replace(".", `-${number}.`);
    // The value follows the default until the user types a name.
    name.defaultValue = free;
  };
  const offer = (pasted: string) => {
    text.form?.reset();
    text.value = pasted;
    suggest();
    dialog.showModal();
  };
  text.oninput = suggest;
  dialog.onsubmit = () => void take([new File([text.value], name.value.trim())]);
  byId("paste", HTMLButtonElement).onclick = () => offer("");
  addEventListener("paste", (event) => {
    const [pasted, files] = [event.clipboardData?.getData("text/plain"), [...(event.clipboardData?.files ?? [])]];
    const isInField = event.target instanceof Element && event.target.closest("input, textarea, .cm-editor, dialog");
    // A spreadsheet program copies a picture along with the text of its cells.
    const documents = files.filter((file) => !file.type.startsWith("image/"));
    if (documents.length > 0) {
      void take(documents);
    } else if (pasted && !isInField && !event.defaultPrevented) {
      event.preventDefault();
      offer(pasted);
    }
  });
}
