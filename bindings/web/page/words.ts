// Numbers and the library's messages, as the page shows them.

import { type Child, el } from "./dom";

export function figure(number: number | bigint): string {
  return number.toLocaleString("en");
}

export function counted(number: number | bigint, noun: string): string {
  return `${figure(number)} ${noun}${Number(number) === 1 ? "" : "s"}`;
}

export function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.ceil(bytes / 100) / 10} kB` : `${Math.ceil(bytes / 1e5) / 10} MB`;
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.ceil(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What stands between backticks is set as code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? el("code", "", piece) : piece));
}

const TINTS = ["rail", "string", "variable", "name"];
const TINTED = /([│├└─]+)|("(?:[^"\\\n]|\\.)*")|(\?\w+)|(<[^\s<>]*>|\b[a-z][\w-]*:[^\s,;()|]+)/g;

/** Colours a tree or a piece of a query. */
export function tinted(text: string): Child[] {
  return text.split(TINTED).map((piece: string | undefined, index) => {
    const tint = TINTS[(index % (TINTS.length + 1)) - 1];
    return piece && (tint ? el("span", `tint-${tint}`, piece) : piece);
  });
}
