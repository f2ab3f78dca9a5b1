// `npm start`, or `npm start -- PORT`.

import fs from "node:fs";
import { DIST, serve } from "./server.js";

try {
  if (!fs.existsSync(DIST)) throw new Error("there is no site yet: run `npm run build` first");
  const { address } = await serve(Number(process.argv[2] ?? process.env.PORT ?? 8000));
  console.log(`The playground is at ${address}`);
} catch (error) {
  const advice = error.code === "EADDRINUSE" ? " (choose another port: `npm start -- 8001`)" : "";
  console.error(`Cannot serve the playground: ${error.message}${advice}`);
  process.exitCode = 1;
}
