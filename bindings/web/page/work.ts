// All that the user has in the page, and who is told when it changes.

import type { Settings } from "./protocol";

export interface DataFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export const VIEWS = ["result", "funnel", "patterns"] as const;
export type View = (typeof VIEWS)[number];

export interface Work extends Readonly<Settings> {
  readonly id: string;
  readonly query: string;
  readonly files: readonly DataFile[];
  readonly view: View;
  /** False for an example or a link as it was opened. */
  readonly isEdited: boolean;
}

export type Contents = Partial<Omit<Work, "id" | "isEdited">>;

export function newWork(contents: Contents): Work {
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  return { query: "", files: [], view: "result", release: "any", semantics: "exact", ...contents, id, isEdited: false };
}

export function settingsOf({ release, semantics }: Work, seconds?: number): Settings {
  return { release, semantics, seconds };
}

export function isBlank({ query }: Work): boolean {
  return query.trim() === "";
}

/** Whether the two would get the same answers. */
export function isSameInput(one: Work, other: Work | undefined): boolean {
  return (["id", "query", "files", "release", "semantics"] as const).every((key) => one[key] === other?.[key]);
}

export function totalBytes(files: readonly DataFile[]): number {
  return files.reduce((sum, file) => sum + file.bytes.length, 0);
}

export function textFile(name: string, text: string): DataFile {
  return { name, bytes: new TextEncoder().encode(text) };
}

/** Nothing unless the bytes are UTF-8. A byte order mark is kept, so that the text gives the same bytes again. */
export function textOf({ bytes }: DataFile): string | undefined {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

type Listener = (work: Work, before?: Work) => void;

export class Desk {
  #work: Work;
  readonly #listeners: Listener[] = [];

  constructor(work: Work) {
    this.#work = work;
  }

  get work(): Work {
    return this.#work;
  }

  /** The listener is called at once too. */
  watch(listener: Listener): void {
    this.#listeners.push(listener);
    listener(this.#work);
  }

  open(work: Work): void {
    const before = this.#work;
    this.#work = work;
    for (const listener of this.#listeners) listener(work, before);
  }

  edit(contents: Contents): void {
    this.open({ ...this.#work, ...contents, isEdited: true });
  }

  show(view: View): void {
    this.open({ ...this.#work, view });
  }
}
