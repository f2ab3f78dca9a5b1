// Python, away from the page's thread. The build puts Pyodide's own script in front of this one.

import { loadPyodide } from "pyodide";
import lock from "pyodide/pyodide-lock.json";
import type { WorkerFiles, WorkerMessage } from "./protocol";

const START = `
import gc, sys
sys.path.insert(0, "/site")
from cipl.playground.session import Session
from cipl.tac.machine.watch import shallow_frees

# The collector would go over all the modules, and many times over each new tree.
gc.freeze()
gc.set_threshold(50_000)
# Freeing a long list by recursion would overflow the browser's stack, which ends Pyodide.
(for_ever := shallow_frees()).__enter__()
Session
`;

const tell = (message: WorkerMessage) => postMessage(message);

async function start({ wasm, library, packages }: WorkerFiles) {
  // Pyodide fetches its two files. The page has them already, and nothing else may be fetched.
  self.fetch = async (url) =>
    String(url).endsWith(".wasm")
      ? new Response(wasm, { headers: { "Content-Type": "application/wasm" } })
      : new Response(library);
  const lockFileContents = JSON.stringify({ info: lock.info, packages: {} });
  const pyodide = await loadPyodide({ indexURL: `${location.origin}/`, lockFileContents });
  pyodide.unpackArchive(await packages.arrayBuffer(), "zip", { extractDir: "/site" });
  const session = pyodide.runPython(START)((event: string) => tell({ event }));
  const memory = pyodide.runPython(
    "from cipl.systems import system\nlambda: system.memory_usage().used",
  );
  const atFirst = memory();
  return (request: string) => tell({ answer: session.answer(request), growth: memory() - atFirst });
}

let answer: Awaited<ReturnType<typeof start>> | undefined;

onmessage = async ({ data }) => {
  try {
    if (answer) return answer(data);
    answer = await start(data);
    tell({ isReady: true });
  } catch (error) {
    tell({ failure: String(error) });
  }
};
