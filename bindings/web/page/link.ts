// Work as the fragment of a link, which a browser sends to no server.

import { LINK_CHARACTERS, UNPACKED_LINK_BYTES } from "./limits";
import { type Contents, type DataFile, textFile, textOf, totalBytes, VIEWS, type Work } from "./work";

const START = "#v1=";

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
}

/** Nothing if it is past a limit. */
async function pack({ query, release, semantics, view }: Work, files: DataFile[]): Promise<string | undefined> {
  if (totalBytes(files) > UNPACKED_LINK_BYTES) return undefined;
  const spelt = files.map((file) => {
    const text = textOf(file);
    return text === undefined ? { name: file.name, base64: toBase64(file.bytes) } : { name: file.name, text };
  });
  const json = new Blob([JSON.stringify({ query, release, semantics, view, files: spelt })]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const fragment = START + toBase64(new Uint8Array(packed));
  return json.size <= UNPACKED_LINK_BYTES && fragment.length <= LINK_CHARACTERS ? fragment : undefined;
}

/** The query, with as many of the files as fit. */
export async function toFragment(work: Work): Promise<{ fragment: string; held: DataFile[] }> {
  let [fragment, held] = [await pack(work, []), [] as DataFile[]];
  if (fragment === undefined) throw new Error("The query is too long for a link.");
  for (const file of work.files.toSorted((one, other) => one.bytes.length - other.bytes.length)) {
    const wanted = work.files.filter((one) => one === file || held.includes(one));
    const longer = await pack(work, wanted);
    if (longer === undefined) break;
    [fragment, held] = [longer, wanted];
  }
  return { fragment, held };
}

async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<unknown> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > UNPACKED_LINK_BYTES) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream.pipeThrough(bounded)).json();
}

function string(value: unknown): string {
  if (typeof value !== "string") throw new TypeError("not a string");
  return value;
}

/** Nothing if the fragment is not one of ours. */
export async function fromFragment(fragment: string): Promise<Contents | undefined> {
  if (!fragment.startsWith(START)) return undefined;
  try {
    const shared = (await unpack(fromBase64(fragment.slice(START.length)))) as Record<string, unknown>;
    const file = ({ name, text, base64 }: Record<string, unknown>) =>
      text === undefined
        ? { name: string(name), bytes: fromBase64(string(base64)) }
        : textFile(string(name), string(text));
    return {
      query: string(shared.query).replace(/\r\n?/g, "\n"),
      release: string(shared.release),
      semantics: shared.semantics === "paper" ? "paper" : "exact",
      view: VIEWS.find((view) => view === shared.view) ?? "result",
      files: (shared.files as Record<string, unknown>[]).map(file),
    };
  } catch {
    throw new Error("This link cannot be read. It may have been cut short when it was copied.");
  }
}
