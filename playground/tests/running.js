import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { it } from "node:test";

const ROOT = path.join(import.meta.dirname, "../..");
const FOLDERS = process.env.CASES?.split(path.delimiter) ?? ["tests/cases", "examples"];
const LANGUAGES = { ".c": "c-ipl", ".l": "l", ".lpis": "lpis", ".ccc": "ccc", ".lcc": "ccc" };
const ENDLESS = 'int main() { writeln("begun"); for (;;) ; }';

/** The programs that have a recorded output. */
function cases() {
  return FOLDERS.flatMap((folder) => {
    const whole = path.resolve(ROOT, folder);
    return fs.readdirSync(whole, { recursive: true }).flatMap((file) => {
      const { dir, name, ext } = path.parse(path.join(whole, file));
      const beside = (extension) => {
        const other = path.join(dir, name + extension);
        return fs.existsSync(other) ? fs.readFileSync(other, "utf8") : undefined;
      };
      if (!LANGUAGES[ext] || beside(".out") === undefined) return [];
      const link = { program: beside(ext), input: beside(".in"), language: LANGUAGES[ext] };
      return { file, link, output: beside(".out"), status: Number(beside(".status") ?? 0) };
    });
  });
}

export function testRunning(visitor) {
  it("gives each case its recorded output and status", async () => {
    const all = cases();
    assert.ok(all.length > 30);
    for (const { file, link, output, status } of all) {
      const ran = await visitor.run(link);
      assert.equal(ran.output, output, file);
      assert.match(
        ran.notes,
        status === 70 ? /^runtime error/ : new RegExp(`status ${status}\\.`),
        file,
      );
    }
  });

  it("asks for input beyond what is given, and repeats no output", async () => {
    const program =
      'int main() { int x; for (x = 1; x;) { write("? "); read(x); writeln(2 * x); } }';
    await visitor.follow({ program, input: "1" });
    await visitor.page.click("#start-run");
    for (const line of ["21", "0"]) {
      await visitor.until("#run[data-phase=input]");
      await visitor.page.keyboard.type(`${line}\n`);
    }
    await visitor.until("#run[data-phase=end]");
    assert.equal(await visitor.text("#run .output"), "? 2\n? 21\n42\n? 0\n0\n");
    await visitor.page.click("#keep-input");
    assert.equal(await visitor.page.$eval("#input", ({ value }) => value), "1\n21\n0\n");
  });

  it("shows the output of an endless loop, goes on checking edits, and stops", async () => {
    await visitor.follow({ program: ENDLESS });
    await visitor.page.click("#start-run");
    await visitor.untilText("#run .output", "begun");
    await visitor.goToLine(1);
    await visitor.page.keyboard.type(" @");
    await visitor.untilText("#problems", "@");
    await visitor.page.click("#stop-run");
    assert.equal(await visitor.text("#run .outcome"), "Stopped");
    assert.equal((await visitor.run({ program: "int main() { write(1); }" })).output, "1");
  });

  const RUNAWAYS = {
    "output limit": "int main() { int i; for (;; i = i + 1) writeln(i); }",
    "stack overflow":
      'int f(int n) { write(""); return f(n + 1) - f(n); } int main() { return f(0); }',
    "out of memory": "int main() { int list l; for (; l == NIL || ?l;) l = 1 : l; return ?!l; }",
  };
  for (const [message, program] of Object.entries(RUNAWAYS)) {
    it(`ends a runaway program with "${message}", and then runs another`, async () => {
      assert.match((await visitor.run({ program })).notes, new RegExp(message));
      assert.equal((await visitor.run({ program: "int main() { write(2); }" })).output, "2");
    });
  }

  it("builds and frees a long list by deep recursion", async () => {
    const program = `int list up(int n) { if (n == 0) return NIL; return n : up(n - 1); }
      int main() { write(?up(50000)); }`;
    assert.equal((await visitor.run({ program, level: 0 })).output, "50000");
  });

  it("runs TAC, with the warnings of its run", async () => {
    const program = ".code\nmain:\n    add $0, 1, 1.5\n    println 7\n";
    const { output, notes } = await visitor.run({ program, language: "tac" });
    assert.equal(output, "7\n");
    assert.match(notes, /^warningline 3/);
  });

  it("says why a program cannot run", async () => {
    assert.match(
      (await visitor.run({ program: "int main() { return x; }" })).notes,
      /x is not declared/,
    );
  });
}
