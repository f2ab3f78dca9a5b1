import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { DIST } from "../scripts/server.js";
import { WIDE } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)></script>";

export function testSharing(visitor) {
  it("keeps markup in a program, its input, its output and a link as text", async () => {
    const program = `int main() { int x; write("${MARKUP}"); read(x); }`;
    const link = {
      program,
      input: MARKUP,
      tac: MARKUP,
      level: MARKUP,
      explorer: `function=${MARKUP}`,
    };
    const { output, notes } = await visitor.run({ ...link, language: MARKUP, view: MARKUP });
    assert.equal(output, MARKUP);
    assert.match(notes, /the input has <img/);
    await visitor.page.click("#tab-explore");
    const frame = await visitor.explorer();
    for (const each of [visitor.page, frame])
      assert.deepEqual(await visitor.texts("img[src]", each), []);
  });

  it("says so when a link is damaged", async () => {
    await visitor.follow("#program=y8wrUchNzMzT");
    assert.match(await visitor.text("#status"), /damaged/);
  });

  it("fits 800 px in every view, and is reached by keyboard", async (test) => {
    test.after(() => visitor.page.setViewport(WIDE));
    await visitor.page.setViewport({ width: 800, height: 600 });
    await visitor.follow({ program: "int main() { return 0; }" });
    await visitor.page.focus("#tab-run");
    for (const view of ["step", "explore", "check", "run"]) {
      await visitor.press("ArrowRight");
      const outside = await visitor.page.$$eval(
        `:is(header, #${view}:not([inert])) button:not([hidden])`,
        (buttons) =>
          buttons
            .filter((each) => {
              const { right, bottom } = each.getBoundingClientRect();
              return right > innerWidth || bottom > innerHeight;
            })
            .map(({ id }) => id),
      );
      assert.deepEqual(
        [
          outside,
          await visitor
            .texts(`#tab-${view}[aria-selected=true]:focus`)
            .then(({ length }) => length),
        ],
        [[], 1],
      );
    }
  });

  it("loses nothing in a reload, runs nothing, and downloads Python only once", async () => {
    const program = "int main() {\nint x;\nread(x);\nwriteln(x);\nreturn 0;\n}";
    await visitor.follow({ view: "step", program, input: "8", level: 1, breakpoints: 5 });
    await visitor.step("start", "continue");
    await visitor.page.click("#theme");
    const theme = () =>
      visitor.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const colour = await theme();
    await visitor.page.click("#tab-check");
    await visitor.page.type("#tac .cm-content", "last words");
    await visitor.page.reload();
    // The editor does not wait for Python.
    assert.equal(await visitor.program(), program);
    assert.deepEqual([await visitor.text("#tac .cm-line"), await theme()], ["last words", colour]);
    await visitor.problems();
    assert.equal(await visitor.text(".output, #verdict"), "\n");
    await visitor.page.click("#tab-step");
    assert.equal(await visitor.text("#start-step"), "Resume");
    await visitor.step("start");
    assert.deepEqual(await visitor.texts("#step .output, #editor .current-line"), [
      "return 0;",
      "8\n",
    ]);
    const downloads = visitor.requests.filter((url) => url.endsWith(".bin"));
    assert.deepEqual([downloads.length, new Set(downloads).size], [4, 4]);
  });

  it("is at most 10 MB, all from its own folder", async () => {
    const sizes = fs.readdirSync(DIST).map((file) => fs.statSync(path.join(DIST, file)).size);
    assert.ok(sizes.reduce((sum, size) => sum + size) <= 10e6);
    const loaded = await visitor.page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name }) => name),
    );
    assert.ok(loaded.length >= 6);
    assert.deepEqual(
      loaded.filter((url) => !url.startsWith(visitor.address) && !url.startsWith("blob:")),
      [],
    );
  });
}
