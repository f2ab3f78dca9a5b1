// The Python side of the site. It is packed by Pyodide itself, whose bytecode it must be.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { loadPyodide } from "pyodide";

// What the playground imports of cipl's dependencies. Both are pure Python.
const REQUIREMENTS = ["ply==3.11", "wcwidth==0.2.13"];
const INSTALLED = `node_modules/.cache/${REQUIREMENTS.join("+")}`;

export async function packPython() {
  if (!fs.existsSync(INSTALLED)) install();
  const pyodide = await loadPyodide();
  pyodide.mountNodeFS("/repository", "..");
  pyodide.mountNodeFS("/installed", INSTALLED);
  try {
    const packed = pyodide.runPython(`${fs.readFileSync("scripts/pack.py", "utf8")}\npack()`);
    return packed.toJs({ dict_converter: Object.fromEntries });
  } catch (error) {
    fail(error.message); // Node would quote the line that threw it, which is all of Pyodide.
  }
}

function install() {
  const partial = `${INSTALLED}.partial`;
  const pip = ["-m", "pip", "install", "-q", "--no-compile", "--upgrade", "--target", partial];
  const python = [process.env.PYTHON, "python3", "python", "py"].find(
    (name) => name && spawnSync(name, ["-m", "pip", "--version"]).status === 0,
  );
  if (!python || spawnSync(python, [...pip, ...REQUIREMENTS], { stdio: "inherit" }).status !== 0) {
    fail(`The build needs Python with pip, to fetch ${REQUIREMENTS.join(" and ")}.`);
  }
  fs.renameSync(partial, INSTALLED);
}

function fail(message) {
  console.error(message);
  process.exit(1);
}
