// Where the page starts. A program is the data of explorer/stages.py. The page holds one, or else
// it is the playground's frame and is sent one after each edit.

import { byId } from "./elements.js";
import { bindKeys } from "./keys.js";
import { goToPlace, placeOf, watchPlace } from "./place.js";
import { Workspace } from "./workspace.js";

// The address keeps the reader's place, so that it survives compiling again and reloading.
function standAlone(program) {
  const workspace = new Workspace(program);
  const followAddress = () => goToPlace(workspace, location.hash.slice(1));
  followAddress();
  addEventListener("hashchange", followAddress);
  bindKeys(workspace);
  watchPlace(() => {
    try {
      history.replaceState(null, "", `#${placeOf(workspace)}`);
    } catch {
      // A previewer's frame may have no address of its own.
    }
  });
}

// A message is { program, place }, or { line } to follow, or { theme }. The frame answers with
// { place } and with the { line } that the reader points at.
function serveParent() {
  let workspace;
  const tell = (message) => parent.postMessage(message, "*");
  document.body.classList.add("framed");
  addEventListener("message", ({ source, data: { program, place, line, theme } }) => {
    if (source !== parent) return;
    if (program && workspace) workspace.load(program);
    else if (program) {
      bindKeys((workspace = new Workspace(program)));
      watchPlace(() => tell({ place: placeOf(workspace) }));
      workspace.pointing.onLine = (line) => tell({ line });
    }
    if (program) goToPlace(workspace, place);
    if (line) workspace?.pointing.follow(line);
    if (theme) document.documentElement.dataset.theme = theme;
  });
}

const ownProgram = JSON.parse(byId("program").textContent);
if (ownProgram) standAlone(ownProgram);
else serveParent();
