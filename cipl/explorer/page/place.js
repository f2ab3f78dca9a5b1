// The reader's place as text for an address: the panes, the pass, the line, and how each pane is
// scrolled and zoomed. Anyone may have written such a text, so what makes no sense is left out.
//
//     panes=source,cfg&target=tac&pass=3&function=main&line=7&source=0,12,0&cfg=0,140,1.25,0

const PAUSE_AFTER_SCROLLING = 100;
// Classes of the body that a key turns on and off.
const SWITCHES = ["all-remarks", "untinted"];

export function placeOf({ shown, history, drawnFunction, pointing }) {
  const parts = {
    panes: shown.map(({ kind }) => kind.name),
    target: history?.target,
    pass: history?.index,
    function: encodeURIComponent(drawnFunction),
    line: pointing.marks.kept?.line,
    theme: document.documentElement.dataset.theme,
    ...Object.fromEntries(SWITCHES.filter(isOn).map((name) => [name, 1])),
    ...Object.fromEntries(shown.map(({ kind, view }) => [kind.name, view.viewpoint])),
  };
  return Object.entries(parts)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`))
    .join("&");
}

const isOn = (name) => document.body.classList.contains(name);

export function goToPlace(workspace, place) {
  const parts = new URLSearchParams(place);
  // Who edits the line or the pass in an address wants to see it, and leaves the scrolling as it is.
  const moved = workspace.panes.filter(({ kind, view, rows }) => {
    return !rows.length || parts.get(kind.name) !== String(view.viewpoint);
  });
  const { dataset } = document.documentElement;
  if (["light", "dark"].includes(parts.get("theme"))) dataset.theme = parts.get("theme");
  else delete dataset.theme;
  for (const name of SWITCHES) document.body.classList.toggle(name, parts.has(name));
  workspace.history?.goTo(parts.get("target"), Number.parseInt(parts.get("pass")));
  const line = Number.parseInt(parts.get("line"));
  workspace.arrange(parts.get("panes")?.split(","), line, parts.get("function"));
  for (const pane of moved) {
    const numbers = parts.get(pane.kind.name)?.split(",").map(Number) ?? [];
    const fits = numbers.length === pane.view.viewpoint.length && numbers.every(Number.isFinite);
    if (fits && pane.rows.length) pane.view.viewpoint = numbers;
  }
}

// Browsers limit how often an address may change, so a held key or a scroll counts when it ends.
export function watchPlace(onChange) {
  let timer;
  const afterPause = () => {
    clearTimeout(timer);
    timer = setTimeout(onChange, PAUSE_AFTER_SCROLLING);
  };
  for (const type of ["keyup", "click", "change"]) addEventListener(type, onChange);
  for (const type of ["scroll", "message"]) addEventListener(type, afterPause, true);
}
