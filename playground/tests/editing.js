import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { it } from "node:test";

const TAC = ".table\n.code\nmain:\n    println 42\n";

export function testEditing(visitor) {
  const language = () => visitor.page.$eval("#language", ({ value }) => value);

  it("colours words by what the compiler makes of them", async () => {
    await visitor.follow({ program: '/* 😀 */ int main() { write("é😀"); return 7; }' });
    assert.deepEqual(await visitor.problems(), []);
    await visitor.untilText("#editor .is-number", "7");
    assert.deepEqual(await visitor.texts("#editor :is(.is-comment, .is-string, .is-number)"), [
      "/* 😀 */",
      '"é😀"',
      "7",
    ]);
    assert.deepEqual(await visitor.texts("#editor .is-function"), ["main"]);
  });

  it("shows a mistake as it is typed, and its fix repairs it", async () => {
    await visitor.follow({ program: "int main() {\n    int total;\n    return total;\n}" });
    await visitor.goToLine(2);
    await visitor.page.keyboard.type("\ntotl = 1;");
    await visitor.untilText("#problems", "totl is not declared");
    await visitor.problems();
    assert.deepEqual(await visitor.texts("#editor .cm-lintRange-error"), ["totl"]);
    await visitor.page.click("#problems .fix");
    assert.deepEqual(await visitor.problems(), []);
    assert.equal((await visitor.program()).split("\n")[2], "    total = 1;");
  });

  it("makes a fix and explains a code by keyboard", async () => {
    await visitor.follow({ program: "int main() { return 0 }" });
    await visitor.problems();
    await visitor.goToLine(1);
    await visitor.press("Escape", "Tab", "Tab", "Tab", "Enter");
    await visitor.untilText("#explanation[open] h2", "E011");
    await visitor.press("Escape");
    await visitor.goToLine(1);
    await visitor.press("Control+.");
    assert.equal(await visitor.program(), "int main() { return 0; }");
  });

  it("indents inside braces", async () => {
    await visitor.follow({ program: "" });
    await visitor.goToLine(1);
    await visitor.page.keyboard.type("int main() {\nif (1) {\nwrite(1);\n}\n}");
    assert.equal(
      await visitor.program(),
      "int main() {\n    if (1) {\n        write(1);\n    }\n}",
    );
  });

  it("reads a pasted program in its own language, and offers that for a typed one", async () => {
    await visitor.follow({ program: "" });
    await visitor.paste("#editor .cm-content", TAC);
    await visitor.untilText("#status", "read as TAC");
    assert.deepEqual([await visitor.problems(), await language()], [[], "tac"]);
    await visitor.follow({ program: "int main() { return 0; }", language: "lpis" });
    await visitor.problems();
    await visitor.page.click("#problems .remark button");
    assert.deepEqual([await visitor.problems(), await language()], [[], "c-ipl"]);
  });

  it("opens a file that PowerShell has written", async (test) => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "playground-"));
    test.after(() => fs.rmSync(folder, { recursive: true }));
    const file = path.join(folder, "OUT.TAC");
    fs.writeFileSync(file, `\ufeff${TAC.replaceAll("\n", "\r\n")}`, "utf16le");
    await visitor.follow({ program: "" });
    await (await visitor.page.$("#file")).uploadFile(file);
    await visitor.untilText("#editor", "println");
    assert.deepEqual([await visitor.program(), await language()], [TAC, "tac"]);
  });

  it("has examples without mistakes, and Back returns from one", async () => {
    await visitor.follow({ program: "// mine" });
    const [, ...titles] = await visitor.texts("#examples option");
    await visitor.page.select("#examples", titles[0]);
    await visitor.page.evaluate(() => history.back());
    await visitor.untilText("#editor", "// mine");
    const languages = new Set();
    for (const title of titles) {
      await visitor.page.select("#examples", title);
      assert.deepEqual(
        (await visitor.problems()).filter((text) => text.startsWith("error")),
        [],
        title,
      );
      languages.add(await language());
    }
    assert.equal(languages.size, 5);
  });

  it("survives a sum of 5,000 terms and a binary file", async () => {
    const { output } = await visitor.run({
      program: `int main() { write(0${" + 1".repeat(5000)}); }`,
    });
    assert.equal(output, "5000");
    await visitor.follow({ program: "int\0main" });
    assert.match((await visitor.problems())[0], /binary file/);
  });
}
