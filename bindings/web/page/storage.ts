// Keeps work in the browser. Each tab remembers which work is its own, so that two never overwrite each other.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { KEPT_WORKS } from "./limits";
import { type DataFile, newWork, type Work } from "./work";

export type Kept = Omit<Work, "files"> & { time: number; names: string[] };

interface Schema extends DBSchema {
  works: { key: string; value: Kept };
  /** Apart, so that a keystroke does not write them again. */
  files: { key: string; value: readonly DataFile[] };
}

const OWN = "fxsat-work";
let opened: Promise<IDBPDatabase<Schema>> | undefined;

async function database(): Promise<IDBPDatabase<Schema>> {
  return (opened ??= openDB<Schema>("fxsat", 1, {
    upgrade(fresh) {
      fresh.createObjectStore("works");
      fresh.createObjectStore("files");
    },
  }));
}

export async function save({ files, ...work }: Work, before?: Work): Promise<void> {
  const kept = { ...work, time: Date.now(), names: files.map((file) => file.name) };
  sessionStorage.setItem(OWN, work.id);
  const db = await database();
  const transaction = db.transaction("works", "readwrite");
  const written = Promise.all([transaction.store.put(kept, work.id), transaction.done]);
  // It then outlives a reload that follows at once.
  transaction.commit();
  const isNew = work.id !== before?.id;
  // Another tab may have pruned them.
  if (isNew || files !== before.files || (await db.getKey("files", work.id)) === undefined) {
    await db.put("files", files, work.id);
  }
  await written;
  if (isNew) await prune();
}

async function all(): Promise<Kept[]> {
  return (await (await database()).getAll("works")).sort((one, other) => other.time - one.time);
}

async function prune(): Promise<void> {
  const works = await all();
  // Looking through the examples never pushes out the user's own work.
  const old = [true, false].flatMap((kind) => works.filter((work) => work.isEdited === kind).slice(KEPT_WORKS));
  await Promise.all(old.map((work) => remove(work.id)));
}

/** What was opened and never edited goes too, since it may be a copy. */
export async function forget(id: string): Promise<void> {
  const gone = (await all()).filter((work) => work.id === id || !work.isEdited);
  await Promise.all(gone.map((work) => remove(work.id)));
}

async function remove(id: string): Promise<void> {
  const db = await database();
  await Promise.all([db.delete("works", id), db.delete("files", id)]);
}

/** What the user has edited, newest first. */
export async function recent(): Promise<Kept[]> {
  return (await all()).filter((work) => work.isEdited);
}

/** A copy under a new name, since another tab may have it open. */
export async function copyOf(kept: Kept): Promise<Work> {
  return newWork(await withFiles(kept));
}

async function withFiles(kept: Kept): Promise<Work> {
  return { ...kept, files: (await (await database()).get("files", kept.id)) ?? [] };
}

/** This tab's work, or in a new tab the latest. */
export async function restore(): Promise<Work | undefined> {
  const own = await (await database()).get("works", sessionStorage.getItem(OWN) ?? "");
  if (own) return withFiles(own);
  const [latest] = await recent();
  return latest && copyOf(latest);
}
