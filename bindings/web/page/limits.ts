// What bounds the playground. docs/playground.md states the ones that a user meets.

/** Each worker holds a copy of the files, and a phone has little memory. */
export const DATA_BYTES = 50_000_000;
/** A result is held whole, to be paged through. */
export const RESULT_BYTES = 200_000_000;
/** With more data, or after a slower run, a query is run only when asked. */
export const LIVE_BYTES = 2_000_000;
export const LIVE_MILLISECONDS = 1000;
/** A text area grows slow with more. */
export const EDITABLE_BYTES = 200_000;
/** Mail and chat programs cut longer links. */
export const LINK_CHARACTERS = 8000;
/** A short link could unpack to far more. */
export const UNPACKED_LINK_BYTES = 2_000_000;
/** For a check or a shape, which cannot be stopped. */
export const HELP_SECONDS = 20;
/** For each question about a pattern, so that one which is hard does not hide the others' answers. */
export const PATTERN_SECONDS = 5;
export const KEPT_WORKS = 6;
export const PAGE_ROWS = 100;
export const CELL_CHARACTERS = 500;
export const LISTED_FINDINGS = 100;
