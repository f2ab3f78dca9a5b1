// `cipl --dap`, through Microsoft's client. The command is the one on the PATH.

import { DebugClient } from "@vscode/debugadapter-testsupport";
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

const HALVES = path.resolve("tests/programs/halves.c");
const TWICE = path.resolve("tests/programs/twice.tac");
const THREAD = { threadId: 1 };

const folder = mkdtempSync(path.join(tmpdir(), "cipl-"));
after(() => rmSync(folder, { recursive: true }));

function saved(name: string, text: string): string {
  writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

class Client extends DebugClient {
  output = { stdout: "", stderr: "", console: "" };

  constructor() {
    super("cipl", "--dap", "cipl");
    this.defaultTimeout = 60_000;
    this.on("output", ({ body }: { body: { category: "stdout"; output: string } }) => {
      this.output[body.category] += body.output;
    });
  }

  /** Launch, do the configuration, and wait for an event. */
  async begin(program: string, until: string, more = {}, configure?: () => Promise<unknown>) {
    await Promise.all([this.waitForEvent("initialized"), this.launch({ program, ...more })]);
    await configure?.();
    return this.after(this.configurationDoneRequest(), until);
  }

  async after(request: Promise<unknown>, event: string) {
    const [{ body }] = await Promise.all([
      this.waitForEvent(event) as Promise<{ body: unknown }>,
      request,
    ]);
    return body as { reason?: string; text?: string; exitCode?: number };
  }

  /** Where it stops. */
  async move(command: string): Promise<string> {
    const { reason } = await this.after(this.send(command, THREAD), "stopped");
    return `${reason}: ${(await this.calls()).join(" < ")}`;
  }

  async calls(): Promise<string[]> {
    const { body } = await this.stackTraceRequest(THREAD);
    return body.stackFrames.map((frame) => `${frame.name} ${frame.line}`);
  }

  async rows(variablesReference: number, page = {}): Promise<string[]> {
    const { body } = await this.variablesRequest({ variablesReference, ...page });
    return body.variables.map((each) => `${each.name} = ${each.value}`);
  }

  async scopes(level = 0): Promise<Record<string, string[]>> {
    const frameId = (await this.stackTraceRequest(THREAD)).body.stackFrames[level]!.id;
    const found: Record<string, string[]> = {};
    for (const scope of (await this.scopesRequest({ frameId })).body.scopes) {
      found[scope.name] = await this.rows(scope.variablesReference);
    }
    return found;
  }

  async evaluate(expression: string, context = "watch") {
    return (await this.evaluateRequest({ expression, context, frameId: 1 })).body;
  }
}

function session(name: string, body: (client: Client) => Promise<void>): void {
  test(name, { timeout: 120_000 }, async () => {
    const client = new Client();
    await client.start();
    try {
      await body(client);
    } finally {
      await client.stop();
    }
  });
}

session("a breakpoint moves to the next line that has code", async (client) => {
  const moved = { path: HALVES, line: 3 };
  await client.hitBreakpoint({ program: HALVES }, { path: HALVES, line: 2 }, moved, moved);
});

session("steps go into a mapped function, out of it, over it and back", async (client) => {
  assert.equal((await client.begin(HALVES, "stopped", { stopOnEntry: true })).reason, "entry");
  assert.equal(await client.move("next"), "step: main 9");
  assert.equal(await client.move("stepIn"), "step: half 3 < main 9");
  assert.deepEqual(await client.scopes(), { Locals: ["n = 2"] });
  assert.deepEqual(await client.scopes(1), { Locals: ["l = [2, 4, 7]", "halves = []"] });
  assert.equal(await client.move("stepOut"), "step: main 9");
  assert.equal(client.output.console, "half returned 1.0\n");
  assert.equal(await client.move("next"), "step: main 10");
  assert.equal(await client.move("stepBack"), "step: half 3 < main 9");
  assert.equal((await client.evaluate("n", "hover")).result, "7");
  assert.equal(await client.move("reverseContinue"), "step: main 8");
  assert.equal((await client.after(client.continueRequest(THREAD), "exited")).exitCode, 3);
  assert.equal(client.output.stdout, "1\n");
});

session("a breakpoint on a function takes a condition", async (client) => {
  const breakpoints = [{ name: "half", condition: "n > 4" }, { name: "nobody" }];
  const { reason } = await client.begin(HALVES, "stopped", {}, async () => {
    const { body } = await client.setFunctionBreakpointsRequest({ breakpoints });
    assert.deepEqual(
      body.breakpoints.map((each) => each.verified),
      [true, false],
    );
  });
  assert.equal(reason, "function breakpoint");
  assert.equal((await client.evaluate("n * 2", "repl")).result, "14");
  await assert.rejects(client.evaluate("n / 0"), /division by zero/);
});

session(
  "an endless loop takes a pause and a new breakpoint, and a list has pages",
  async (client) => {
    const program = saved(
      "endless.c",
      `int main() { int list l; int n;
       for (n = 1000; n > 0; n = n - 1) l = n : l;
       writeln("full");
       for (; 1;)
         n = n + 1; }`,
    );
    await client.begin(program, "output");
    await assert.rejects(client.calls(), /notStopped/);
    assert.match(await client.move("pause"), /^pause: main [345]$/);
    const { variablesReference, indexedVariables } = await client.evaluate("l");
    const page = await client.rows(variablesReference, { filter: "indexed", start: 998, count: 5 });
    assert.deepEqual([indexedVariables, page], [1000, ["[998] = 999", "[999] = 1000"]]);
    await client.continueRequest(THREAD);
    const asked = {
      source: { path: program },
      breakpoints: [{ line: 5, condition: "n % 500 == 0" }],
    };
    assert.equal(
      (await client.after(client.setBreakpointsRequest(asked), "stopped")).reason,
      "breakpoint",
    );
    assert.match((await client.evaluate("n")).result, /0$/);
  },
);

session("a matrix opens by row and by element", async (client) => {
  const text = "VAR m[2][3];\nBEGIN\n  m[1][2] = 5;\n  WRITE 1;\nEND\n";
  await client.begin(saved("matrix.lpis", text), "stopped", { stopOnEntry: true });
  await client.move("next");
  const { variablesReference } = await client.evaluate("m");
  const row = (await client.variablesRequest({ variablesReference })).body.variables[1]!;
  assert.equal(row.evaluateName, "m[1]");
  assert.deepEqual(await client.rows(row.variablesReference), ["[0] = 0", "[1] = 0", "[2] = 5"]);
});

session("TAC shows temporaries, table, stack and heap", async (client) => {
  await client.hitBreakpoint({ program: TWICE }, { path: TWICE, line: 11 });
  assert.equal(await client.move("stepIn"), "step: twice 5 < main 11");
  assert.deepEqual(await client.scopes(1), {
    Temporaries: ["$1 = 0xaaaaaaaa"],
    Table: ["answer = 21"],
    Stack: ["#0 = 21"],
    Heap: ["0xaaaaaaaa = {1.5, '\\0'}"],
  });
  assert.equal(await client.move("stepOut"), "step: main 12");
  assert.equal((await client.evaluate("$1[0]")).result, "1.5");
});

session("a fault stops with the state still there", async (client) => {
  const text = "int f(int n) {\n  return 6 / n;\n}\nint main() {\n  write(f(0));\n}\n";
  const { reason, text: message } = await client.begin(saved("fault.c", text), "stopped");
  assert.deepEqual([reason, message], ["exception", "division by zero"]);
  assert.deepEqual(await client.calls(), ["f 2", "main 5"]);
  assert.deepEqual(await client.scopes(), { Locals: ["n = 0"] });
  assert.equal((await client.exceptionInfoRequest(THREAD)).body.exceptionId, "R001");
  assert.equal((await client.after(client.nextRequest(THREAD), "exited")).exitCode, 70);
});

session("what is typed in the console is the program's input", async (client) => {
  const text = "int main() { int n; read(n); write(n + 1); }";
  await client.begin(saved("typed.c", text), "output");
  await client.after(client.evaluate("41", "repl"), "terminated");
  assert.equal(client.output.stdout, "42");
});

for (const name of ["twice.c", "l/strings.l", "lpis/matrix.lpis", "ccc/geometry.ccc"]) {
  session(`${name} runs from an input file`, async (client) => {
    const beside = (ending: string) =>
      path.resolve("../../examples", name.replace(/\.\w+$/, ending));
    await client.begin(beside("$&"), "stopped", { input: beside(".in"), stopOnEntry: true });
    assert.match(await client.move("next"), /^step/);
    await client.after(client.continueRequest(THREAD), "terminated");
    assert.equal(client.output.stdout, readFileSync(beside(".out"), "utf8"));
  });
}

session("a compile error ends the launch with its message", async (client) => {
  const launch = client.launch({ program: saved("wrong.c", "int main() { return x; }") });
  await client.after(assert.rejects(launch, /wrong\.c:1:21: error: .*`x`/), "terminated");
  assert.match(client.output.stderr, /return x;/);
});

session("a malformed request gets an error, and the adapter lives", async (client) => {
  await client.initializeRequest();
  await assert.rejects(client.send("launch", { program: 7 }), /must be a string/);
  await assert.rejects(client.send("frobnicate"), /not supported/);
  await assert.rejects(client.nextRequest(THREAD), /no program/);
  await client.send("launch", { program: HALVES });
  await client.after(client.configurationDoneRequest(), "terminated");
});
