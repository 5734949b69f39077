// Shows the lines of TSV and N-Quads that a run writes.

import { el } from "./dom";
import { CELL_CHARACTERS } from "./limits";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

export type Prefixes = [name: string, namespace: string][];

export function prefixesOf(query: string): Prefixes {
  const declared = [...query.matchAll(/^[ \t]*PREFIX\s+([\w.-]*:)\s*<([^<>\s]+)>/gim)];
  const byName = new Map([["xsd:", XSD], ...declared.map(([, name = "", iri = ""]) => [name, iri] as const)]);
  return [...byName].sort((one, other) => other[1].length - one[1].length);
}

/** The terms of a line of N-Quads. A quoted triple stays one term. */
export function quadTerms(line: string): string[] {
  const terms: string[] = [];
  let depth = 0;
  for (const [token] of line.slice(0, -" .".length).matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"\S*|\S+/g)) {
    terms.push(depth > 0 ? `${terms.pop() ?? ""} ${token}` : token);
    depth += Number(token === "<<") - Number(token === ">>");
  }
  return terms;
}

function shortened(iri: string, prefixes: Prefixes): string {
  const bare = iri.slice(1, -1);
  const prefix = prefixes.find(([, namespace]) => bare.startsWith(namespace));
  return prefix ? prefix[0] + bare.slice(prefix[1].length) : iri;
}

function cut(text: string): string {
  return text.length > CELL_CHARACTERS ? `${text.slice(0, CELL_CHARACTERS)}…` : text;
}

export function cell(term: string, prefixes: Prefixes): HTMLTableCellElement {
  if (term === "") return el("td", "", el("span", "absent", "unbound"));
  if (term.startsWith("_:") || term.startsWith("<<")) return el("td", "mono muted", cut(term));
  if (term.startsWith("<")) {
    const name = term === RDF_TYPE ? "rdf:type" : shortened(term, prefixes);
    return Object.assign(el("td", "mono tint-name", cut(name)), { title: cut(term) });
  }
  if (!term.startsWith('"')) return el("td", "mono tint-number", cut(term));
  const end = term.lastIndexOf('"');
  const [text, suffix] = [term.slice(1, end).replace(/\\(["\\])/g, "$1"), term.slice(end + 1)];
  const annotation = suffix.startsWith("^^") ? shortened(suffix.slice(2), prefixes) : suffix;
  const shown = text ? el("span", "literal", cut(text)) : el("span", "absent", "empty");
  return el("td", "", shown, annotation && el("small", "annotation", cut(annotation)));
}
