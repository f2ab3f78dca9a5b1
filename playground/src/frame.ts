// What surrounds the views: their tabs, the divider, and the progress of the download.

import { VIEWS, type View } from "./address";
import { announce, clamp, find } from "./dom";
import { download } from "./download";

const [NARROWEST, WIDEST] = [20, 75];

export function bindTabs(choose: (view: View) => void) {
  VIEWS.forEach((view, place) => {
    const tab = find(`#tab-${view}`);
    tab.addEventListener("click", () => choose(view));
    tab.addEventListener("keydown", ({ key }) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!way) return;
      const next = VIEWS.at((place + way) % VIEWS.length)!;
      choose(next);
      find(`#tab-${next}`).focus();
    });
  });
}

export function showTab(chosen: View) {
  for (const view of VIEWS) {
    Object.assign(find(`#tab-${view}`), {
      ariaSelected: String(view === chosen),
      tabIndex: view === chosen ? 0 : -1,
    });
    // Not `hidden`: a panel that keeps its size also keeps how it is scrolled.
    find(`#${view}`).inert = view !== chosen;
  }
}

export function bindDivider() {
  const [main, divider] = [find("main"), find("#divider")];
  const moveTo = (percent: number) => {
    divider.ariaValueNow = String(Math.round(clamp(percent, NARROWEST, WIDEST)));
    main.style.setProperty("--share", `${clamp(percent, NARROWEST, WIDEST)}%`);
  };
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!divider.hasPointerCapture(pointerId)) return;
    const { x, y, width, height } = main.getBoundingClientRect();
    const isStacked = divider.offsetWidth > divider.offsetHeight;
    moveTo(100 * (isStacked ? (clientY - y) / height : (clientX - x) / width));
  });
  divider.addEventListener("keydown", ({ key }) => {
    const way = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    if (way) moveTo(Number(divider.ariaValueNow) + 5 * way);
  });
}

export function downloadWithProgress() {
  const bar = find<HTMLProgressElement>("#loading progress");
  const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
  return download((done, all) => {
    if (done < all) bar.value = done / all;
    else bar.removeAttribute("value");
    const loading = `Loading Python: ${megabytes(done)} of ${megabytes(all)} MB`;
    find("#loading span").textContent = done < all ? loading : "Starting Python";
  });
}

export function finishLoading(failure?: Error) {
  find("#loading").hidden = true;
  document.body.dataset.python = failure ? "failed" : "ready";
  if (failure)
    announce(
      `Python could not be loaded (${failure.message}). Reload the page to try again.`,
      true,
    );
}
