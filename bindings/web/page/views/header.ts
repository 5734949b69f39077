// The controls at the top: the release, the link to share, and the theme.

import { byId, fill } from "../dom";
import { toFragment } from "../link";
import type { DataFile, Desk } from "../work";
import { complain } from "./parts";

export function releases(desk: Desk, names: string[]): void {
  const choice = byId("release", HTMLSelectElement);
  const option = (name: string) => new Option(name === "any" ? "Any release" : `Release ${name}`, name);
  choice.onchange = () => desk.edit({ release: choice.value });
  desk.watch(({ release }, before) => {
    if (release === before?.release) return;
    fill(choice, ...[...new Set([...names, release])].map(option));
    choice.value = release;
  });
}

export function sharing(desk: Desk): void {
  const [field, copy] = [byId("link", HTMLInputElement), byId("copy", HTMLButtonElement)];
  const listed = (files: DataFile[]) => files.map((file) => file.name).join(", ");
  async function share(): Promise<void> {
    const { work } = desk;
    const { fragment, held } = await toFragment(work);
    const left = work.files.filter((file) => !held.includes(file));
    field.value = new URL(fragment, location.href).href;
    fill(copy, "Copy");
    fill(
      byId("link-holds", HTMLElement),
      `The link itself holds the query${held.length > 0 ? ` and all of ${listed(held)}` : ""}. Nothing is uploaded.`,
      left.length > 0 && ` Too large for a link, and left out: ${listed(left)}.`,
    );
    byId("share-dialog", HTMLDialogElement).showModal();
  }
  async function copyLink(): Promise<void> {
    try {
      await navigator.clipboard.writeText(field.value);
      fill(copy, "Copied");
    } catch {
      // The browser may refuse, and then the user can copy it.
      field.select();
    }
  }
  byId("share", HTMLButtonElement).onclick = () => void share().catch(complain);
  copy.onclick = () => void copyLink();
}

export function theme(): void {
  const [key, { dataset }] = ["fxsat-theme", document.documentElement];
  const system = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const withStorage = (use: (storage: Storage) => void) => {
    try {
      use(localStorage);
    } catch {
      // Storage is turned off, so the choice lasts for this visit.
    }
  };
  withStorage((storage) => (dataset.theme = storage.getItem(key) ?? ""));
  byId("theme", HTMLButtonElement).onclick = () => {
    const wanted = (dataset.theme || system()) === "dark" ? "light" : "dark";
    // Going back to the system's theme is following it again.
    const chosen = (dataset.theme = wanted === system() ? "" : wanted);
    withStorage((storage) => storage.setItem(key, chosen));
  };
}
