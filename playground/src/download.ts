// Python and cipl, fetched once. Every worker is then started from memory.

import type { WorkerFiles } from "./protocol";

export interface Downloads {
  script: string;
  files: WorkerFiles;
}

export async function download(
  onProgress: (done: number, all: number) => void,
): Promise<Downloads> {
  const all = Object.values(BUILT.downloads).reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  const get = async (name: keyof typeof BUILT.downloads) => {
    // A file's name has its hash, so a stored copy is good however old it is.
    const { url } = BUILT.downloads[name];
    let response = await fetch(url, { cache: "force-cache" });
    if (!response.ok) response = await fetch(url, { cache: "reload" });
    if (!response.ok || !response.body) throw new Error(`${url}: status ${response.status}`);
    const counter = new TransformStream({
      transform(chunk, controller) {
        onProgress((done += chunk.length), all);
        controller.enqueue(chunk);
      },
    });
    const bytes = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
    return new Response(bytes).blob();
  };
  const names = ["worker", "wasm", "library", "packages"] as const;
  const [worker, wasm, library, packages] = await Promise.all(names.map(get));
  const script = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
  return { script, files: { wasm, library, packages } };
}
