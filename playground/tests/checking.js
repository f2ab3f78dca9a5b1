import assert from "node:assert/strict";
import { it } from "node:test";

const PROGRAM = "int main() { int x; read(x); writeln(x + x); return 0; }";
const tacWith = (instruction) => `.code\nmain:\n    scani $0\n    ${instruction}\n    println $1\n`;

export function testChecking(visitor) {
  const check = async () => {
    await visitor.page.click("#start-check");
    await visitor.until("#check:not([data-phase=checking])");
    return visitor.text("#verdict");
  };

  it("explains wrong TAC, and accepts it once it is repaired", async () => {
    await visitor.follow({ view: "check", program: PROGRAM, input: "3" });
    assert.match(await check(), /Paste your compiler's TAC/);
    await visitor.paste("#tac .cm-content", tacWith("mul $1, $0, $0"));
    assert.match(await check(), /Wrong output.*expected {2}"6\\n".*mul \$1, \$0, \$0 += 9/s);
    await visitor.paste("#tac .cm-content", tacWith("add $1, $0, $0"));
    await visitor.until("#verdict.outdated");
    assert.match(await check(), /^Right/);
  });

  it("can be stopped while the program does not end", async () => {
    await visitor.follow({
      view: "check",
      program: "int main() { for (;;) ; }",
      tac: tacWith("nop"),
    });
    await visitor.press("Control+Enter", "Escape");
    assert.equal(await visitor.text("#verdict"), "Stopped.");
  });
}
