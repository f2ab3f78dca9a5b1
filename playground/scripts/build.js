// Writes the site to dist/. Each file but index.html has the hash of its content in its name, so a
// browser can keep it for ever.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { packPython } from "./python.js";

process.chdir(path.join(import.meta.dirname, ".."));

const PYODIDE = "node_modules/pyodide";
const text = (file) => fs.readFileSync(file, "utf8");
const bundledPackages = new Set();

function write(name, content) {
  const { name: stem, ext } = path.parse(name);
  const hashed = `${stem}-${createHash("sha256").update(content).digest("hex").slice(0, 10)}${ext}`;
  fs.writeFileSync(`dist/${hashed}`, content);
  return hashed;
}

// The page unpacks these itself, since a static host may not compress. Some would unpack a `.gz`.
function download(name, content) {
  const packed = gzipSync(content, { level: 9 });
  return [name, { url: write(`${name}.bin`, packed), size: packed.length }];
}

async function bundle(entry, constants = {}) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    define: { BUILT: JSON.stringify(constants) },
    external: ["node:*", "ws"], // Pyodide imports these only in Node.
    logOverride: { "empty-import-meta": "silent" },
    ...{ bundle: true, minify: true, metafile: true, write: false, target: "es2023" },
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) bundledPackages.add(folder);
  }
  return outputFiles[0].text;
}

function examples(languages) {
  return JSON.parse(text("examples/menu.json")).map(({ file, tac, ...rest }) => {
    const extension = path.extname(file);
    const input = `${file.slice(0, -extension.length)}.in`;
    return {
      ...rest,
      language: languages.find(({ extensions }) => extensions.includes(extension)).name,
      program: text(file),
      input: fs.existsSync(input) ? text(input) : "",
      tac: tac ? text(tac) : "",
    };
  });
}

// The site is a copy of these packages, and their licences ask to go with it.
function licences() {
  return [...bundledPackages].sort().map((folder) => {
    const { name, version, license, repository } = JSON.parse(text(`${folder}/package.json`));
    const own = fs.existsSync(`${folder}/LICENSE`) ? text(`${folder}/LICENSE`) : "";
    return `${name} ${version} (${license})\n${repository?.url ?? repository}\n\n${own}`;
  });
}

const python = await packPython();
fs.rmSync("dist", { recursive: true, force: true });
fs.mkdirSync("dist");
const downloads = Object.fromEntries([
  download("worker", `${text(`${PYODIDE}/pyodide.asm.js`)}\n${await bundle("src/worker.ts")}`),
  download("wasm", fs.readFileSync(`${PYODIDE}/pyodide.asm.wasm`)),
  download("library", python.library),
  download("packages", python.packages),
]);
const constants = {
  downloads,
  explorer: write("explorer.html", python.explorer),
  languages: python.languages,
  examples: examples(python.languages),
};
const page = text("src/index.html")
  .replace("style.css", write("style.css", await bundle("src/style.css")))
  .replace("main.js", write("main.js", await bundle("src/main.ts", constants)));
fs.writeFileSync("dist/index.html", page);
const notices = [`cipl\n\n${text("../LICENSE")}`, ...licences(), ...python.licences];
fs.writeFileSync("dist/licences.txt", notices.join(`\n${"-".repeat(80)}\n\n`));

const size = fs
  .readdirSync("dist")
  .reduce((sum, file) => sum + fs.statSync(`dist/${file}`).size, 0);
console.log(`playground/dist/ has ${(size / 1e6).toFixed(1)} MB`);
