// The address holds all that the page shows. Anyone may have written one, so each part is checked.
//
//     #view=step&language=c-ipl&program=y8wrUchNzMzT0FSoBgA&breakpoints=4,7
//
// The texts are compressed with deflate, and then written in base64url.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

export const VIEWS = ["run", "step", "explore", "check"] as const;
export type View = (typeof VIEWS)[number];

export interface State {
  view: View;
  language: string;
  level: number;
  program: string;
  input: string;
  tac: string;
  breakpoints: number[];
  /** How many instructions the stepper had run. */
  count: number;
  /** The explorer's own place. */
  explorer: string;
}

export const BLANK: State = {
  view: "run",
  language: "c-ipl",
  level: 2,
  program: "",
  input: "",
  tac: "",
  breakpoints: [],
  count: 0,
  explorer: "",
};

const TEXTS = ["program", "input", "tac"] as const;
export const MOST_BYTES = 4 << 20;
// Browsers limit how often an address may change.
const PAUSE_BETWEEN_SAVES = 350;
const UNSAVED = `unsaved ${location.pathname}`;

function hashOf(state: State): string {
  const parts = new URLSearchParams();
  for (const name of Object.keys(BLANK) as (keyof State)[]) {
    const text = String(state[name]);
    if (name !== "program" && text === String(BLANK[name])) continue;
    parts.set(name, TEXTS.some((each) => each === name) ? pack(text) : text);
  }
  return `#${parts}`;
}

/** Null if it has no program. Throws if one of its texts is damaged. */
function stateIn(hash: string): State | null {
  const parts = new URLSearchParams(hash.slice(1));
  if (!parts.has("program")) return null;
  const among = <Choice>(name: string, choices: readonly Choice[]) =>
    choices.find((choice) => String(choice) === parts.get(name));
  const counts = (name: string) =>
    (parts.get(name) ?? "")
      .split(",")
      .map(Number)
      .filter((n) => Number.isSafeInteger(n) && n > 0);
  const [program, input, tac] = TEXTS.map((name) => unpack(parts.get(name) ?? ""));
  const languages = BUILT.languages.map(({ name }) => name);
  return {
    view: among("view", VIEWS) ?? BLANK.view,
    language: among("language", languages) ?? BLANK.language,
    level: among("level", [0, 1, 2]) ?? BLANK.level,
    ...{ program, input, tac },
    breakpoints: counts("breakpoints"),
    count: counts("count")[0] ?? 0,
    explorer: parts.get("explorer") ?? "",
  };
}

function pack(text: string): string {
  const bytes = strFromU8(deflateSync(strToU8(text)), true);
  return btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function unpack(packed: string): string {
  if (!packed) return "";
  const bytes = strToU8(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), true);
  const text = inflateSync(bytes, { out: new Uint8Array(MOST_BYTES + 1) });
  if (text.length > MOST_BYTES) throw new RangeError("the text is too long");
  return strFromU8(text);
}

export class Address {
  #current: () => State;
  #timer = 0;
  /** The address that the page shows. The browser may have gone to another, and not yet told. */
  #shown = "";

  constructor(current: () => State) {
    this.#current = current;
    // A reload may come between two saves, or with a program that is too long for an address.
    addEventListener("pagehide", () => {
      const change = { from: location.hash, to: hashOf(current()) };
      tolerantly(() => sessionStorage.setItem(UNSAVED, JSON.stringify(change)));
    });
    addEventListener("pageshow", () => tolerantly(() => sessionStorage.removeItem(UNSAVED)));
  }

  /** As `stateIn`. */
  read(): State | null {
    this.#shown = location.hash;
    const change = tolerantly(() => JSON.parse(sessionStorage.getItem(UNSAVED) ?? "null"));
    const [{ type }] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    const isReturn = type === "reload" || (type === "back_forward" && change?.from === this.#shown);
    return stateIn((isReturn && change?.to) || this.#shown);
  }

  saveSoon() {
    this.#timer ||= setTimeout(() => this.save(), PAUSE_BETWEEN_SAVES);
  }

  /** False if the browser takes no address that is so long. */
  save(): boolean {
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (location.hash !== this.#shown) return false;
    const hash = hashOf(this.#current());
    if (hash !== this.#shown) tolerantly(() => history.replaceState(null, "", hash));
    return hash === (this.#shown = location.hash);
  }

  /** Back will return to the page as it is now. */
  branch() {
    this.save();
    tolerantly(() => history.pushState(null, "", location.hash));
  }
}

/** A browser may refuse its storage or its history. The page works without them. */
export function tolerantly<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
