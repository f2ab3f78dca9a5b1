// Where the page starts. The program is the data of explorer/stages.py.

import { byId, printable } from "./elements.js";
import { bindKeys } from "./keys.js";
import { Workspace } from "./workspace.js";

function start(program) {
  byId("name").textContent = byId("name").title = printable(program.name);
  byId("facts").textContent = `${program.language} · ${program.options}`;
  bindKeys(new Workspace(program));
}

start(JSON.parse(byId("program").textContent));
