// A program's output, and the line on which its input is typed.

import { button, element } from "./dom";
import type { Orders } from "./protocol";

// Output is kept in blocks, so that the browser lays out only those that are in sight.
const BLOCK_LENGTH = 4000;
const LONGEST_BLOCK = 20_000;
// They could hide text or reorder it. Line ends and tabs may stay.
const CONTROLS = /(?![\t\n\r\u200d])[\p{Cc}\p{Cf}]/gu;

export class Console {
  #scroller: HTMLElement;
  #text = element("div", "output");
  #block = element("div");
  #blockLength = 0;
  #field = element("input");
  #prompt: HTMLFormElement;
  #answer: (orders: Orders) => void = () => {};
  #isScrolling = false;

  constructor(scroller: HTMLElement) {
    this.#scroller = scroller;
    Object.assign(this.#field, {
      ariaLabel: "A line of input",
      autocomplete: "off",
      spellcheck: false,
    });
    this.#field.placeholder = "Type a line of input, and press Enter";
    const end = button("", () => this.#send(true), "End the input");
    Object.assign(end, {
      type: "button",
      title: "Tell the program that there is no more (Ctrl+D)",
    });
    this.#prompt = element("form", "prompt", this.#field, end);
    this.#prompt.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#send(false);
    });
    this.#field.addEventListener("keydown", (event) => {
      if (event.key !== "d" || !event.ctrlKey) return;
      event.preventDefault();
      this.#send(true);
    });
    // A field would join the lines of a paste into one.
    this.#field.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text").replaceAll("\r", "") ?? "";
      if (!text.includes("\n")) return;
      event.preventDefault();
      this.#send(false, this.#field.value + text.replace(/\n$/, ""));
    });
  }

  clear() {
    this.stopAsking();
    this.#text.replaceChildren();
    this.#startBlock();
    this.#scroller.replaceChildren(this.#text);
  }

  write(text: string) {
    this.#follow();
    text = text.replace(CONTROLS, "\ufffd");
    while (this.#blockLength + text.length > BLOCK_LENGTH) {
      const lineEnd = text.indexOf("\n", BLOCK_LENGTH - this.#blockLength) + 1 || Infinity;
      const end = Math.min(lineEnd, Math.max(LONGEST_BLOCK - this.#blockLength, 0));
      if (end > text.length) break;
      this.#block.append(text.slice(0, end));
      this.#block.normalize();
      this.#block.className = "full";
      this.#block.style.setProperty(
        "--lines",
        String(this.#block.textContent.split("\n").length - 1),
      );
      this.#startBlock();
      text = text.slice(end);
    }
    this.#block.append(text);
    this.#blockLength += text.length;
  }

  echo(line: string) {
    this.#block.append(element("kbd", "", line));
  }

  /** Something that is not the program's own, after the output so far. */
  note(...notes: HTMLElement[]) {
    this.#follow();
    this.#scroller.append(...notes);
  }

  ask(answer: (orders: Orders) => void) {
    this.#answer = answer;
    this.#scroller.append(this.#prompt);
    this.#field.focus();
    this.#scroller.scrollTop = this.#scroller.scrollHeight;
  }

  stopAsking() {
    if (this.#prompt.contains(document.activeElement)) this.#scroller.focus();
    this.#prompt.remove();
  }

  #send(endsInput: boolean, line = this.#field.value) {
    this.#field.value = "";
    this.stopAsking();
    this.#answer({ input: line || !endsInput ? `${line}\n` : "", endsInput });
  }

  #startBlock() {
    this.#text.append((this.#block = element("div")));
    this.#blockLength = 0;
  }

  /** Stays at the end, unless the reader has scrolled away from it. */
  #follow() {
    if (this.#isScrolling) return;
    const scroller = this.#scroller;
    const isAtEnd = scroller.scrollHeight - scroller.scrollTop < scroller.clientHeight + 60;
    this.#isScrolling = true;
    requestAnimationFrame(() => {
      this.#isScrolling = false;
      if (isAtEnd) scroller.scrollTop = scroller.scrollHeight;
    });
  }
}
