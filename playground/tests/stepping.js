import assert from "node:assert/strict";
import fs from "node:fs";
import { it } from "node:test";

const example = (name) => fs.readFileSync(new URL(`../examples/${name}`, import.meta.url), "utf8");
const COUNTING = `int main() {
    int i;
    for (i = 1; i < 4; i = i + 1)
        writeln(i);
    return 0;
}`;

export function testStepping(visitor) {
  const follow = (state) => visitor.follow({ view: "step", ...state });
  const values = () => visitor.texts(".innermost .value");
  const output = () => visitor.text("#step .output");

  /** Each arrow as the name or the box that it starts at, and the box that it ends at. */
  const arrows = () =>
    visitor.page.$$eval("#memory .arrow path", (paths) =>
      paths
        .map((path) =>
          [0, path.getTotalLength()]
            .map((length) => {
              const { x, y } = path.getPointAtLength(length).matrixTransform(path.getScreenCTM());
              const touched = [...document.querySelectorAll("#memory :is(.box, tr)")].find(
                (each) => {
                  const { left, top, right, bottom } = each.getBoundingClientRect();
                  return left - 1 < x && x < right + 1 && top - 1 < y && y < bottom + 1;
                },
              );
              return touched?.firstChild.textContent;
            })
            .join(" > "),
        )
        .sort(),
    );

  it("draws a shared tail once, and moves one arrow for `%`", async () => {
    await follow({ program: example("shared_tails.c"), breakpoints: 14 });
    assert.equal(await visitor.step("start", "continue"), "At the breakpoint on line 14");
    const before = ["1 > 2", "2 > 3", "3 > 4", "9 > 3", "a > 1", "b > 9", "rest > 3"];
    assert.deepEqual(await arrows(), before);
    await visitor.step("in");
    assert.deepEqual(await arrows(), ["2 > 3", "3 > 4", "9 > 3", "a > 2", "b > 9", "rest > 3"]);
    assert.deepEqual(await visitor.texts(".changed th"), ["a"]);
    await visitor.step("back");
    assert.deepEqual(await arrows(), before);
  });

  it("goes into, out of and over calls", async () => {
    await follow({ program: example("shared_tails.c"), breakpoints: 16 });
    await visitor.step("start", "continue", "in", "in", "in");
    assert.deepEqual(await visitor.texts(".call caption b"), ["main", "length", "length"]);
    assert.equal(await visitor.step("out"), "length returned 2");
    assert.equal(await visitor.step("over"), "Line 17 is next");
    assert.deepEqual(await visitor.texts("#editor .current-line"), ["    return 0;"]);
  });

  it("takes output back, and runs back to breakpoints that were set by mouse and by key", async () => {
    await follow({ program: COUNTING });
    await visitor.page.click("#editor .breakpoints .cm-gutterElement:nth-child(4)");
    await visitor.goToLine(5);
    await visitor.press("F9");
    assert.equal(await visitor.step("start", ...Array(5).fill("continue")), "Ended with status 0");
    assert.equal(await output(), "1\n2\n3\n");
    await visitor.step("reverse", "reverse");
    assert.deepEqual([await values(), await output()], [["3"], "1\n2\n"]);
  });

  it("loses no key that is pressed quickly, and ends at an edit", async () => {
    await follow({ program: COUNTING });
    await visitor.press("Control+Enter", ...Array(7).fill("ArrowRight"), "ArrowLeft");
    await visitor.until("#step[aria-busy=false]");
    const quickly = [await visitor.step(), await values(), await output()];
    assert.deepEqual(
      [await visitor.step("start", ...Array(6).fill("in")), await values(), await output()],
      quickly,
    );
    await visitor.goToLine(1);
    await visitor.page.keyboard.type(" ");
    assert.deepEqual(await visitor.texts("#memory .group, #editor .current"), []);
  });

  it("keeps typed input when it goes back, and shows a fault with its state", async () => {
    await follow({ program: "int main() {\nint x;\nread(x);\nreturn 1 / (x - 5);\n}" });
    assert.equal(await visitor.step("start", "continue"), "Line 3 waits for input");
    await visitor.page.keyboard.type("5\n");
    await visitor.untilText("#step .console", "division by zero");
    assert.equal(await visitor.step("reverse", "continue"), "Stopped by a runtime error");
    assert.deepEqual(await values(), ["5"]);
  });

  it("pauses an endless loop", async () => {
    await follow({ program: "int main() { int i; for (;;) i = i + 1; }" });
    await visitor.step("start");
    await visitor.page.click("#step-continue");
    await visitor.until("#step[data-phase=running]");
    await visitor.step("pause");
    assert.ok(Number(await values()) > 100);
  });

  it("shows the temporaries, the stack and the heap of TAC", async () => {
    await follow({ program: example("heap_list.tac"), language: "tac", breakpoints: 10 });
    await visitor.step("start", "continue", "continue");
    assert.deepEqual(await visitor.texts(".group caption b"), [
      "table",
      "main",
      "cons",
      "stack, top first",
    ]);
    assert.deepEqual(await arrows(), ["#1 > 3", "$0 > 2", "$0 > 3", "2 > 3"]);
  });
}
