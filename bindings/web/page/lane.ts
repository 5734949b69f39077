// The page's end of a worker. Each job has its own, so that a slow one holds up no other and can be stopped.

import { messageOf } from "./words";
import type { DataFile } from "./work";
import type { Methods, Reply, Request } from "./worker";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch("fxsat.wasm");
  if (!response.ok) throw new Error(`status ${response.status}`);
  // Streaming would need the host to know the module's media type.
  return WebAssembly.compile(await response.arrayBuffer());
}

let compiled: Promise<WebAssembly.Module> | undefined;

export class Stopped extends Error {}

export class Lane {
  #worker: Worker | undefined;
  #sent = new Map<string, Uint8Array>();
  #waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];

  async ask<Name extends keyof Methods>(
    files: readonly DataFile[],
    name: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<ReturnType<Methods[Name]>> {
    const [worker, changes] = [(this.#worker ??= this.#start()), this.#changes(files)];
    (compiled ??= compile()).then(
      (module) => worker.postMessage({ name, args, changes, module } satisfies Request),
      (error: unknown) => this.#end(new Error(`the module could not be loaded: ${messageOf(error)}`)),
    );
    const answer = new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
    return answer as Promise<ReturnType<Methods[Name]>>;
  }

  /** Ends whatever it is doing. */
  stop(): void {
    if (this.#waiting.length > 0) this.#end(new Stopped("Stopped."));
  }

  #changes(files: readonly DataFile[]): Request["changes"] {
    const [before, now] = [this.#sent, new Map(files.map(({ name, bytes }) => [name, bytes]))];
    this.#sent = now;
    const names = [...new Set([...before.keys(), ...now.keys()])];
    return names.filter((name) => before.get(name) !== now.get(name)).map((name) => [name, now.get(name)]);
  }

  #start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onerror = () => this.#end(new Error("the worker could not be started"));
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (worker !== this.#worker) return;
      if ("value" in reply) this.#waiting.shift()?.resolve(reply.value);
      else if (reply.isCrash) this.#end(new Error(reply.error));
      else this.#waiting.shift()?.reject(new Error(reply.error));
    };
    return worker;
  }

  #end(why: Error): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#sent = new Map();
    for (const request of this.#waiting.splice(0)) request.reject(why);
  }
}

/** Makes a job run once at a time. Calls that come meanwhile make it run once more. */
export function coalesced(job: () => Promise<void>): () => void {
  let [last, isQueued] = [Promise.resolve(), false];
  const start = () => {
    isQueued = false;
    return job().catch(reportError);
  };
  return () => {
    if (!isQueued) last = last.then(start);
    isQueued = true;
  };
}
