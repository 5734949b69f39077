// Bundles the page and the module into `dist`, which any static host can serve.

import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const root = join(import.meta.dirname, "..");

rmSync(join(root, "dist"), { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: ["main.ts", "worker.ts", "style.css", "index.html", "icon.svg"].map((name) => `page/${name}`),
  loader: { ".html": "copy", ".svg": "copy", ".rq": "text", ".csv": "text", ".xml": "text", ".txt": "text" },
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  logLevel: "warning",
});
copyFileSync(join(root, "module/fxsat_bg.wasm"), join(root, "dist/fxsat.wasm"));
