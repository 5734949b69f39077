// Builds the WebAssembly module and its JavaScript into `module`. `--quick` leaves it unoptimised.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const cwd = join(import.meta.dirname, "..");

function output(program: string, ...args: string[]): string {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

if (!existsSync(output("rustc", "--print", "target-libdir", "--target", TARGET))) {
  output("rustup", "target", "add", TARGET);
}
const profile = process.argv.includes("--quick") ? "quick" : "web";
const metadata = JSON.parse(output("cargo", "metadata", "--no-deps", "--format-version=1")) as {
  target_directory: string;
};
const module = join(metadata.target_directory, TARGET, profile, "fxsat_web.wasm");
output("cargo", "build", "--locked", "--package", "fxsat-web", "--target", TARGET, "--profile", profile);
const bind = ["--package", "fxsat-web-bind", "--example", "bind", "--profile", "quick"];
output("cargo", "run", "--locked", ...bind, "--", module, "module");

// Like functions then stand side by side, which gzip rewards. The usual `-Os` makes the download larger.
const PASSES = [
  "--duplicate-function-elimination",
  "--simplify-locals",
  "--coalesce-locals",
  "--reorder-locals",
  "--vacuum",
  "--reorder-functions-by-name",
];
if (profile === "web") {
  const bound = "module/fxsat_bg.wasm";
  output(process.execPath, "node_modules/binaryen/bin/wasm-opt", bound, ...PASSES, "--output", bound);
}
