// Calls the module, away from the page's thread.

import init, { decode, Folder, manual, pattern } from "../module/fxsat";
import type * as P from "./protocol";

const json = JSON.stringify;

function methodsOf(folder: Folder) {
  return {
    manual: () => JSON.parse(manual()) as P.Manual,
    decode,
    check: (text: string, settings: P.Settings) => JSON.parse(folder.check(text, json(settings))) as P.Report,
    repair: (text: string, settings: P.Settings) => folder.repair(text, json(settings)),
    complete: (text: string, settings: P.Settings, offset: number) =>
      JSON.parse(folder.complete(text, json(settings), offset)) as P.Completion[],
    describe: (text: string, settings: P.Settings, offset: number) => folder.describe(text, json(settings), offset),
    shape: (name: string, settings: P.Settings) => folder.shape(name, json(settings)),
    draft: (name: string, settings: P.Settings, isMapping: boolean) =>
      JSON.parse(folder.draft(name, json(settings), isMapping)) as P.Draft,
    pattern: (text: string, settings: P.Settings, index: number, skip: number, take: number) =>
      JSON.parse(pattern(text, json(settings), index, skip, take)) as P.Patterns,
    why: (text: string, settings: P.Settings, conditions: P.Conditions) =>
      JSON.parse(folder.why(text, json(settings), json(conditions))) as P.Funnel | P.Fault,
    run(text: string, settings: P.Settings, conditions: P.Conditions, format?: string) {
      const written = folder.run(text, json(settings), json(conditions), format);
      const outcome = JSON.parse(written.outcome()) as P.Outcome | P.Fault;
      return { outcome, bytes: written.into_bytes() as Uint8Array<ArrayBuffer> };
    },
  };
}

export type Methods = ReturnType<typeof methodsOf>;

export interface Request {
  name: keyof Methods;
  args: unknown[];
  /** The files that changed since the last request. One without bytes is gone. */
  changes: [string, Uint8Array | undefined][];
  module: WebAssembly.Module;
}

/** There is one for each request, in order. After a crash the worker is of no more use. */
export type Reply = { value: unknown } | { error: string; isCrash: boolean };

let ready: Promise<Folder> | undefined;

async function answer({ name, args, changes, module }: Request): Promise<Reply> {
  try {
    const folder = await (ready ??= init({ module_or_path: module }).then(() => new Folder()));
    for (const [file, bytes] of changes) folder.set(file, bytes);
    return { value: (methodsOf(folder)[name] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    // The module's own errors are plain ones. A trap, or the end of the stack, is of another class.
    if (error instanceof Error && error.name === "Error") return { error: error.message, isCrash: false };
    const cause =
      error instanceof RangeError
        ? "this has more steps or levels than the browser's stack holds"
        : `fxsat broke off, perhaps for want of memory (${String(error)})`;
    return { error: `${cause}; try the \`fxsat\` command`, isCrash: true };
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(data).then((reply) => postMessage(reply));
});
