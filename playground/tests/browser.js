// The built site in a real browser, used as a reader uses it.

import fs from "node:fs";
import path from "node:path";
import { deflateRawSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { serve } from "../scripts/server.js";

// Long enough for a loaded machine. Nothing waits so long unless it is wrong.
const TIMEOUT = 60_000;
export const WIDE = { width: 1400, height: 850 };
const COMMANDS = {
  chrome: ["chromium", "chromium-browser", "google-chrome"],
  firefox: ["firefox-esr", "firefox"],
};

function launch(browser) {
  const executablePath = COMMANDS[browser]
    .flatMap((name) => process.env.PATH.split(path.delimiter).map((each) => path.join(each, name)))
    .find(fs.existsSync);
  if (!executablePath) throw new Error(`${COMMANDS[browser][0]} is not on the PATH`);
  const args = browser === "chrome" ? ["--disable-component-update"] : [];
  if (browser === "chrome" && process.getuid?.() === 0) args.push("--no-sandbox");
  return puppeteer.launch({ browser, executablePath, args, timeout: TIMEOUT });
}

/** The part of a link after the `#`, as docs/playground.md describes it. */
export function hashOf({ program, input = "", tac = "", ...rest }) {
  const texts = Object.entries({ program, input, tac });
  const packed = texts.map(([name, text]) => [name, deflateRawSync(text).toString("base64url")]);
  return `#${new URLSearchParams([...packed, ...Object.entries(rest)])}`;
}

export class Visitor {
  /** Errors in the page's scripts, and the paths that the server was asked for. */
  errors = [];
  requests = [];

  async arrive(browser) {
    Object.assign(this, await serve(0, "/a/sub/folder/"));
    this.server.on("request", ({ url }) => this.requests.push(url));
    this.browser = await launch(browser);
    this.page = await this.browser.newPage();
    this.page.setDefaultTimeout(TIMEOUT);
    this.page.on("pageerror", (error) => this.errors.push(error.stack ?? String(error)));
    await this.page.setViewport(WIDE);
    await this.page.goto(this.address);
    await this.until("body[data-python]");
  }

  async leave() {
    await this.browser?.close();
    this.server.closeAllConnections();
    this.server.close();
  }

  /** Follows a link from within the page, so Python stays loaded. */
  async follow(state) {
    const hash = typeof state === "string" ? state : hashOf(state);
    await this.page.evaluate(
      (hash) =>
        new Promise((resolve) => {
          addEventListener("hashchange", () => resolve(), { once: true });
          location.hash = `${hash}&visit=${performance.now()}`;
        }),
      hash,
    );
  }

  until(selector, within = this.page) {
    const exists = (selector) => document.querySelector(selector) !== null;
    return within.waitForFunction(exists, { polling: 10 }, selector);
  }

  untilText(selector, text, within = this.page) {
    const has = (selector, text) => document.querySelector(selector)?.textContent.includes(text);
    return within.waitForFunction(has, { polling: 10 }, selector, text);
  }

  texts(selector, within = this.page) {
    const read = (selector) =>
      [...document.querySelectorAll(selector)].map((each) => each.textContent);
    return within.evaluate(read, selector);
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  async program() {
    return (await this.texts("#editor .cm-line")).join("\n");
  }

  /** Puts the cursor at the end of a line of the program. */
  async goToLine(line) {
    await this.page.click(`#editor .cm-line:nth-child(${line})`);
    await this.press("End");
  }

  async paste(selector, text) {
    await this.page.click(selector);
    await this.press("Control+a");
    await this.page.$eval(
      selector,
      (target, text) => {
        // Firefox empties the data of an event that a script has made.
        const event = new Event("paste", { bubbles: true, cancelable: true });
        target.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
      },
      text,
    );
  }

  async problems() {
    await this.until("#problems[aria-busy=false]");
    return this.texts("#problems .problem");
  }

  /** Each is a key, or modifiers and a key with `+` between them. */
  async press(...keys) {
    const { keyboard } = this.page;
    for (const parts of keys.map((key) => key.split("+"))) {
      for (const part of parts) await keyboard.down(part);
      for (const part of parts.reverse()) await keyboard.up(part);
    }
  }

  /** Runs to the end, with no more input than the link has. */
  async run(state) {
    await this.follow(state);
    await this.press("Control+Enter");
    await this.until("#run:not([data-phase=running])");
    if (await this.page.$("#run[data-phase=input]")) {
      await this.press("Control+d");
      await this.until("#run:not([data-phase=running], [data-phase=input])");
    }
    return {
      output: await this.text("#run .output"),
      notes: await this.text("#run .console > :not(.output)"),
    };
  }

  /** Presses buttons of the view Step, and gives what it then says. */
  async step(...buttons) {
    for (const button of buttons) {
      await this.page.click(button === "start" ? "#start-step" : `#step-${button}`);
      await this.until("#step[aria-busy=false]");
    }
    return this.text("#step .outcome");
  }

  async explorer() {
    await this.until("#explore[aria-busy=false]");
    const frame = await (await this.page.$("#explore iframe")).contentFrame();
    await this.until(".pane", frame);
    return frame;
  }
}
