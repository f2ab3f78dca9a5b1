// `npm run measure`: how long the built site takes, in Chromium or with `-- firefox`. The Python on
// the PATH must have cipl, to compare with.

import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { Visitor } from "../tests/browser.js";

const EDITS = 200;
const BETWEEN_KEYS = 100;
const PROGRAM = Array.from({ length: 10 }, (_, n) => [
  `int ${n < 9 ? `sum${n}(int list l, int k)` : "main()"} {`,
  `    int total; ${n < 9 ? "" : "int list l; int k; read(k); l = k : NIL;"}`,
  `    for (total = ${n ? `sum${n - 1}(l, k)` : 0}; l != NIL; l = !l)`,
  "        if (?l > k) total = total + ?l * 2;",
  "    return total; }",
])
  .flat()
  .join("\n");
const RUNAWAYS = {
  "endless output": "int main() { int i; for (;; i = i + 1) writeln(i); }",
  "endless recursion": "int f(int n) { return f(n + 1) - f(n); } int main() { return f(0); }",
  "endless allocation": "int main() { int list l; for (; l == NIL || ?l;) l = 1 : l; return ?!l; }",
};
// The same request as the page makes after each edit, and as far apart.
const ON_CPYTHON = `
import json, statistics, sys, time, timeit
from cipl.playground.session import Session
request = json.dumps({"kind": "describe", "program": {"text": sys.argv[1], "language": "c-ipl"}})
pause = lambda: time.sleep(${BETWEEN_KEYS / 1000})
times = timeit.repeat(lambda: Session(len).answer(request), pause, number=1, repeat=${EDITS / 2})
print(1000 * statistics.median(times))
`;

const show = (name, milliseconds) =>
  console.log(`${name.padEnd(48)}${milliseconds.toFixed(1).padStart(8)} ms`);

/** From the key to the new list of problems, as an error comes and goes. */
async function timeOfAnEdit(visitor) {
  await visitor.follow({ program: PROGRAM });
  await visitor.problems();
  await visitor.goToLine(1);
  await visitor.page.evaluate(() => {
    const list = document.querySelector("#problems");
    let start;
    window.times = [];
    addEventListener("keydown", () => (start = performance.now()), true);
    const note = () => list.ariaBusy === "false" && window.times.push(performance.now() - start);
    new MutationObserver(note).observe(list, { attributes: true });
  });
  for (let edit = 0; edit < EDITS; edit++) {
    await visitor.press(edit % 2 ? "Backspace" : "x");
    await setTimeout(BETWEEN_KEYS);
    await visitor.problems();
  }
  return visitor.page.evaluate(() => window.times.sort((a, b) => a - b)[window.times.length >> 1]);
}

const visitor = new Visitor();
try {
  await visitor.arrive(process.argv[2] ?? "chrome");
  await visitor.problems();
  show("first diagnostics, from loopback", await visitor.page.evaluate(() => performance.now()));
  await visitor.run({ program: "int main() { return 0; }" });
  const edit = await timeOfAnEdit(visitor);
  const onCPython = (text) =>
    Number(execFileSync(process.env.PYTHON ?? "python3", ["-c", ON_CPYTHON, text], { cwd: ".." }));
  const peer = (onCPython(PROGRAM) + onCPython(PROGRAM.replace("{", "{x"))) / 2;
  show("an edit of 50 lines, from key to diagnostics", edit);
  show("diagnostics and colours on CPython, in-process", peer);
  console.log(`ratio: ${(edit / peer).toFixed(2)}`);
  for (const [name, program] of Object.entries(RUNAWAYS)) {
    await visitor.run({ program: "int main() { return 0; }" });
    const start = performance.now();
    await visitor.run({ program });
    show(name, performance.now() - start);
  }
} finally {
  await visitor.leave();
}
