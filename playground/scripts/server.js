// A static host on loopback, with nothing special: the site needs no more.

import fs from "node:fs";
import http from "node:http";
import path from "node:path";

export const DIST = path.join(import.meta.dirname, "../dist");
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
};

// Serves dist/ at `folder`, which starts and ends with a slash.
export function serve(port, folder = "/") {
  const server = http.createServer((request, response) => {
    const wanted = request.url.split("?")[0].replace(/\/$/, "/index.html");
    const name = fs.readdirSync(DIST).find((each) => folder + each === wanted);
    if (!name) return response.writeHead(404).end("Not found\n");
    const content = fs.readFileSync(path.join(DIST, name));
    const type = TYPES[path.extname(name)] ?? "application/octet-stream";
    response
      .writeHead(200, { "Content-Type": type, "Content-Length": content.length })
      .end(content);
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      resolve({ server, address: `http://127.0.0.1:${server.address().port}${folder}` });
    });
  });
}
