// Making elements. Text only ever enters the page as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className?: string, ...children: (Node | string)[]) => HTMLElementTagNameMap[Tag]} */
export function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child);
  return made;
}

export function button(className, onClick, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", onClick);
  return made;
}

export function svgElement(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Characters that would hide, or reorder their neighbours. Tabs and the joiner of emoji may stay.
const INVISIBLE = /(?![\t\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export function printable(text) {
  return text.replace(INVISIBLE, (found) => `\\u{${found.codePointAt(0).toString(16)}}`);
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

// A message quotes code between backticks.
/** @type {(text: string) => (Node | string)[]} */
export function prose(text) {
  const parts = printable(text).split(/`([^`]+)`/);
  return parts.map((part, index) => (index % 2 ? element("code", "", part) : part));
}
