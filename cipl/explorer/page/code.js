// Generated code as rows: just enough of each notation to colour it and to link its names.

import { spanOf } from "./rows.js";

// The first group that matches gives a word its style. A `local` or `target` is a name that holds
// within one function.
const words = (groups) =>
  new RegExp(
    Object.entries(groups)
      .map(([style, pattern]) => `(?<${style}>${pattern.source})`)
      .join("|"),
    "g",
  );

const NUMBER = /(?<![\w.$])-?\d[\w.]*(?:[-+]\d+)?/;

export const IR = {
  opens: /^(?:ssa )?function @([^(]+)/,
  defines: (after) => after.startsWith(":"),
  words: words({
    string: /"[^"]*"/,
    local: /%[\w.$]+/,
    global: /@[\w.$]+/,
    label: /^[\w.]+(?=:$)/,
    keyword: /^(?:ssa function|function|global|entry)|(?<=^ +|= )[a-z_]+|\b(?:map|filter)(?= @)/,
    target: /(?<=(?:jump|branch [^,]+,(?: [\w.]+,)?) )[\w.]+|(?<= )[\w.]+(?=: )/,
    type: /(?<=(?:%[\w.$]+|@[\w.$]+): |-> |nil:)\w+/,
    number: new RegExp(`${NUMBER.source}|\\bnil\\b`),
  }),
};

export const LLVM = {
  opens: /^define .*?@([^(]+)/,
  defines: (after, text) => after.startsWith(" =") || text.startsWith("define"),
  words: words({
    string: /c?"[^"]*"/,
    comment: /;.*|(?:, )?![\w.]+/,
    type: /\b(?:i\d+|ptr|float|double|void|label)\b|%list\b(?!\.)/,
    local: /%[\w.$-]+/,
    global: /@[\w.$-]+/,
    label: /^[\w.$-]+(?=:)/,
    keyword: /^(?:define|declare|attributes)|(?<=^ +|= )[a-z_]+/,
    number: NUMBER,
  }),
};

export const TAC = {
  words: words({
    string: /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/,
    comment: /\/\/.*/,
    register: /[$#]\d+/,
    label: /^\w+(?=:)/,
    keyword: /^\.\w+|(?<=^ +)[a-z]+/,
    type: /^(?:int|float|char)\b/,
    number: NUMBER,
  }),
};

export const ASSEMBLY = {
  words: words({
    string: /"(?:\\.|[^"\\])*"/,
    comment: /(?:# |\/\/).*|(?<=^ +)\.\w+/,
    register: /%\w+/,
    label: /^[\w.$]+(?=:)/,
    keyword: /(?<=^ +)[a-z][\w.]*/,
    number: new RegExp(`[$#]-?\\d+|${NUMBER.source}`),
  }),
};

// The outputs of single languages: stack code, three-address code and JSON.
export const OWN_OUTPUT = {
  words: words({
    type: /"\w+"(?=:)|^(?:int|float|string)\b/,
    string: /"(?:\\.|[^"\\])*"/,
    label: /^\w+(?=:)/,
    keyword: /^[a-z_]+(?![\w[]| =)|\b(?:goto|call|new)\b/,
    number: new RegExp(`${NUMBER.source}|\\bnull\\b`),
  }),
};

// `lines` are [text, span, change]. Names link across the panes that have the same `stage`.
export function codeRows(lines, notation, stage) {
  let scope = "";
  return lines.map(([text, span, change]) => {
    const opens = notation.opens?.exec(text)?.[1];
    scope = opens ?? scope;
    return new CodeRow(text, spanOf(span), change, opens, notation, `${stage} ${scope}`);
  });
}

class CodeRow {
  constructor(text, span, change, opens, notation, scope) {
    Object.assign(this, { text, span, change, opens, notation, scope });
  }

  pieces() {
    const pieces = [];
    let end = 0;
    for (const match of this.text.matchAll(this.notation.words)) {
      if (match.index > end) pieces.push({ text: this.text.slice(end, match.index) });
      end = match.index + match[0].length;
      const style = Object.keys(match.groups).find((name) => match.groups[name] !== undefined);
      pieces.push({ text: match[0], style, ...this.#link(match[0], style, this.text.slice(end)) });
    }
    return [...pieces, { text: this.text.slice(end) }];
  }

  #link(word, style, after) {
    if (!this.notation.opens) return {};
    const value = `${this.scope} ${word}`;
    switch (style) {
      case "local":
        return { value, defines: this.notation.defines(after, this.text) };
      case "label":
        return { value: this.notation === LLVM ? `${this.scope} %${word}` : value, defines: true };
      case "target":
        return { value };
      default:
        return {};
    }
  }
}
