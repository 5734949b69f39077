// What the module takes and gives, as `../src` and the JSON report spell it.

/** Both count from 1, and a column counts code points. */
export interface Place {
  line: number;
  column: number;
}

export interface Stretch extends Place {
  end_line: number;
  end_column: number;
}

export interface Settings {
  release: string;
  semantics: string;
  /** The time limit, if there is one. */
  seconds?: number;
}

export interface Manual {
  releases: string[];
  rules: Record<string, { summary: string; reason: string } | undefined>;
}

export interface Fix {
  certain: boolean;
  edits: (Stretch & { replacement: string })[];
}

export interface Finding extends Stretch {
  code: string;
  severity: "error" | "warning" | "hint";
  message: string;
  help: string | null;
  notes: string[];
  labels: (Stretch & { message: string })[];
  fix: Fix | null;
}

export type Verdict = "satisfiable" | "unsatisfiable" | "skipped" | "unknown" | "error";

export interface Source {
  line: number;
  location: string | null;
  path: string | null;
  status: string;
}

export interface Report {
  verdict: Verdict;
  diagnostics: Finding[];
  sources: Source[];
  unchecked: (Stretch & { reason: string })[];
}

export interface Completion {
  label: string;
  from: number;
  to: number;
  kind: string;
  detail: string;
}

export interface Draft {
  query: string;
  notes: string[];
}

export interface Conditions {
  now: number;
  seed: number;
  mostBytes: number;
}

export interface Fault {
  fault: string;
  place: Place | null;
  /** Whether the engine would stop too. */
  stops: boolean;
}

export interface Outcome {
  form: "rows" | "graph" | "boolean";
  variables: string[];
  results: number;
  notes: string[];
  plan: { line: number; mode: string; reason: string }[];
}

export interface Step extends Stretch {
  text: string;
  before: number;
  after: number;
  depth: number;
  detail: string | null;
}

export interface Cause extends Omit<Finding, "notes"> {
  kind: string;
  evidence: string[];
}

export interface Funnel {
  rows: number;
  /** Whether the rows are triples. */
  graph: boolean;
  complete: boolean;
  notes: string[];
  steps: Step[];
  causes: Cause[];
}

export type Answer<T> = { value: T } | { error: string };

export interface Clash {
  verdict: "unsatisfiable";
  core: Answer<(Place & { triple: string })[]>;
}

export interface Solved {
  verdict: Exclude<Verdict, "unsatisfiable">;
  nodes: string[];
  count: Answer<string>;
  solutions: Answer<string[][]>;
  witness: Answer<string>;
}

export interface Patterns {
  lines: number[];
  chosen: Clash | Solved | null;
}
