// The examples. Each of the mistakes is one that the engine passes over in silence.

import { type Contents, textFile } from "../work";
import emptyJoin from "./empty-join.rq";
import largePattern from "./large-pattern.rq";
import mapping from "./mapping.rq";
import missingRow from "./missing-row.rq";
import misspeltColumn from "./misspelt-column.rq";
import moonsText from "./moons.csv";
import noHeaders from "./no-headers.rq";
import planetsText from "./planets.json.txt";
import probesText from "./probes.xml";
import skippedLevel from "./skipped-level.rq";
import smallPattern from "./small-pattern.rq";
import table from "./table.rq";
import textForNumber from "./text-for-number.rq";
import twoParents from "./two-parents.rq";

interface Example {
  title: string;
  gloss: string;
  contents: Contents;
}

const moons = textFile("moons.csv", moonsText);
const planets = textFile("planets.json", planetsText);
const probes = textFile("probes.xml", probesText);

export const FIRST: Contents = { query: table, files: [moons] };

export const EXAMPLES: Record<string, Example[]> = {
  "To start from": [
    { title: "Rows from CSV", gloss: "Select, cast, filter and sort.", contents: FIRST },
    { title: "RDF from XML", gloss: "A mapping that makes a graph.", contents: { query: mapping, files: [probes] } },
    { title: "An empty page", gloss: "Bring your own file.", contents: {} },
  ],
  "Real mistakes": [
    {
      title: "A column is misspelt",
      gloss: "One letter is in the wrong case.",
      contents: { query: misspeltColumn, files: [moons] },
    },
    {
      title: "The header is not read",
      gloss: "Without an option, no column has a name.",
      contents: { query: noHeaders, files: [moons] },
    },
    {
      title: "A level is skipped",
      gloss: "The key lies deeper in the JSON.",
      contents: { query: skippedLevel, files: [planets], release: "1.0" },
    },
    {
      title: "Text is taken for a number",
      gloss: "The filter drops every row.",
      contents: { query: textForNumber, files: [moons] },
    },
    {
      title: "A join finds nothing",
      gloss: "The funnel shows where the rows go.",
      contents: { query: emptyJoin, files: [moons, planets], view: "funnel", release: "1.0" },
    },
    {
      title: "A row goes missing",
      gloss: "One empty cell drops its whole row.",
      contents: { query: missingRow, files: [moons], view: "funnel" },
    },
  ],
  "For readers of Asprino and Daga's paper": [
    {
      title: "Solution patterns",
      gloss: "The roles of each term, and a witness.",
      contents: { query: smallPattern, view: "patterns" },
    },
    {
      title: "An impossible pattern",
      gloss: "Its core is the triples that clash.",
      contents: { query: twoParents, view: "patterns" },
    },
    {
      title: "Nineteen triples",
      gloss: "The size of the paper's query-77.",
      contents: { query: largePattern, view: "patterns" },
    },
  ],
};
