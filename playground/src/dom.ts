// The page's elements. As in the explorer, text only ever enters as text nodes.

export * from "../../cipl/explorer/page/elements.js";

export function find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

export function onClick(selector: string, action: () => unknown) {
  const target = find(selector);
  target.addEventListener("click", () => target.ariaDisabled !== "true" && action());
}

/** Unlike `disabled`, this leaves the focus on a button that has just been pressed. */
export function enable(selector: string, isEnabled: boolean) {
  find(selector).ariaDisabled = String(!isEnabled);
}

const READING_TIME = 12_000;
let timer = 0;

/** A line for the foot of the page. */
export function announce(text: string, stays = false) {
  find("#status").textContent = text;
  clearTimeout(timer);
  if (text && !stays) timer = setTimeout(() => announce(""), READING_TIME);
}
