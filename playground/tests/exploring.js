import assert from "node:assert/strict";
import { it } from "node:test";

const FILLER = Array.from({ length: 30 }, (_, n) => `int f${n}(int x) { return x + ${n}; }\n`);
const PROGRAM = `int main() {\n    writeln(6 * 7);\n    return 0;\n}\n${FILLER.join("")}`;

export function testExploring(visitor) {
  const follow = async (explorer) => {
    await visitor.follow({ view: "explore", program: PROGRAM, explorer });
    return visitor.explorer();
  };

  it("follows an edit, and keeps the pass, the function, the line and the scroll", async () => {
    const frame = await follow("panes=ssa,cfg&target=tac&pass=1&function=f3&line=3&ssa=0,40,0");
    const seen = () =>
      frame.evaluate(() => [
        document.querySelector("[aria-current]").firstChild.textContent,
        document.querySelector("#cfg select").value,
        [...document.querySelectorAll("#ssa .row")].findIndex(
          (row) =>
            row.getBoundingClientRect().top >= row.closest(".view").getBoundingClientRect().top,
        ),
      ]);
    await visitor.untilText("#status", "return 0", frame);
    const before = await seen();
    assert.deepEqual(before, ["ssa", "f3", 39]);
    await visitor.page.focus("#editor .cm-content");
    await visitor.page.keyboard.type("int added;\n");
    await visitor.untilText("#ssa", "@added", frame);
    await visitor.untilText("#status", "line 4return 0", frame);
    assert.deepEqual(await seen(), before);
  });

  it("keeps the code in sight while an edit has errors", async () => {
    const frame = await follow("panes=tokens,tac");
    await visitor.goToLine(2);
    await visitor.page.keyboard.type(" broken");
    await visitor.untilText("#tokens", "broken", frame);
    await visitor.untilText("#tac.stale", "42", frame);
  });

  it("links the editor's lines and the panes both ways", async () => {
    const frame = await follow("panes=ir");
    await visitor.goToLine(2);
    await visitor.untilText("#ir .kept", "mul 6, 7", frame);
    await visitor.press("Escape", "Tab");
    await frame.focus("#ir .view");
    await frame.click("#ir .row:has(.gutter:not(:empty)):not(.kept) .gutter");
    await visitor.untilText("#editor .followed", "int main() {");
    await visitor.page.waitForFunction(() => location.hash.includes("line%3D1%26"));
  });

  it("says that LLVM and assembly need the installed command, and what TAC has instead", async () => {
    const frame = await follow("panes=llvm,assembly");
    for (const pane of ["#llvm", "#assembly"])
      await visitor.untilText(pane, "installed command", frame);
    await visitor.page.select("#language", "tac");
    await visitor.untilText("#explore .notice", "use Step");
  });
}
