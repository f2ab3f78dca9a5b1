// The view "Step": the controls of the debugger, and where it has halted.

import { Console } from "./console";
import { enable, find, onClick, printable } from "./dom";
import { breakpointsIn } from "./marks";
import { Memory } from "./memory";
import type { Page } from "./page";
import { failureElement, problemElement } from "./problems";
import type { Moment, Move, Orders, Refusal, Request, Span } from "./protocol";

const FORWARDS = ["in", "over", "out", "continue"] as const;
const BACKWARDS = ["back", "reverse"] as const;
const KEYS: Record<string, Move> = {
  ArrowRight: "in",
  ArrowLeft: "back",
  ArrowDown: "over",
  ArrowUp: "out",
  End: "continue",
  Home: "reverse",
};

/** One program under the debugger. */
interface Session {
  /** What has been asked for, and not yet sent. */
  waiting: Request[];
  isBusy: boolean;
  wantsPause?: boolean;
  /** The latest that the worker has told of. */
  moment?: Moment;
}

export class Stepping {
  #page: Page;
  #console = new Console(find("#step .console"));
  #memory = new Memory(find("#memory"));
  #slider = find<HTMLInputElement>("#moment");
  #session: Session | null = null;

  constructor(page: Page) {
    this.#page = page;
    onClick("#start-step", () => this.start());
    for (const move of [...FORWARDS, ...BACKWARDS]) {
      onClick(`#step-${move}`, () => this.move(move));
    }
    onClick("#step-pause", () => this.stop());
    this.#slider.addEventListener("input", () => this.move(this.#slider.valueAsNumber));
    find("#step").addEventListener("keydown", (event) => {
      const isOwn = (event.target as Element).matches("input:not([type=range]), #memory, .console");
      if (isOwn || event.altKey || event.ctrlKey || event.metaKey || !(event.key in KEYS)) return;
      event.preventDefault();
      this.move(KEYS[event.key]);
    });
  }

  /** At the first step, or else where the address says that the stepper was. */
  start() {
    const page = this.#page;
    const move = this.#session ? 0 : page.state.count;
    page.makeWay();
    this.#session = { waiting: [], isBusy: false };
    this.#say("starting", "Starting…");
    this.#send({ kind: "step", program: page.program(), input: page.input(), move });
  }

  move(move: Move) {
    const session = this.#session;
    if (!session) return this.start();
    // On the way to somewhere, "the next step" would mean one from wherever the program is.
    if (typeof move === "number") {
      session.waiting = session.waiting.filter(({ kind }) => kind === "step");
    } else if (session.moment?.reason === "running") return;
    this.#send({ kind: "go on", move });
  }

  stop() {
    if (this.#session?.isBusy) this.#session.wantsPause = true;
  }

  /** The program has changed, or the worker is needed. */
  end() {
    if (this.#session) this.#page.state.count = 0;
    this.#session = null;
    this.#slider.max = "0";
    this.#memory.clear();
    this.#console.clear();
    this.#say("idle", "");
    this.mark();
  }

  /** Shows in the editor where the program stands. */
  mark() {
    if (this.#page.state.view !== "step") return;
    const { span, groups = [], reason } = this.#session?.moment ?? {};
    const name = reason === "fault" ? "faulty" : "current";
    const callers = groups.flatMap(({ call }): [string, number][] =>
      call ? [["caller", call.line]] : [],
    );
    const own: [string, Span | number][] = span?.[0]
      ? [
          [`${name}-line`, span[0]],
          [name, span],
        ]
      : [];
    this.#page.editor.highlight([...own, ...callers], true);
  }

  async #send(request: Request) {
    const session = this.#session!;
    session.waiting.push(request);
    if (session.isBusy) return;
    session.isBusy = true;
    find("#step").ariaBusy = "true";
    try {
      while (session.waiting.length || session.moment?.reason === "running") {
        const orders: Orders = { breakpoints: breakpointsIn(this.#page.editor.view) };
        // Only a program that is under way can be paused. It may just have halted by itself.
        if (session.wantsPause && !session.waiting.length) orders.move = "pause";
        const next = session.waiting.shift() ?? { kind: "go on" };
        const answer = await this.#page.runner.ask<Moment | Refusal>({ ...next, ...orders });
        if (session !== this.#session) return;
        if (answer.reason === "refused") return this.#refuse(answer);
        this.#show((session.moment = answer));
      }
    } catch (error) {
      if (session !== this.#session) return;
      this.end();
      this.#console.note(failureElement(error));
    } finally {
      session.isBusy = session.wantsPause = false;
      find("#step").ariaBusy = String(this.#session?.isBusy ?? false);
    }
  }

  #refuse({ problems }: Refusal) {
    this.end();
    this.#say("idle", "The program cannot run");
    this.#console.note(...problems.map((each) => problemElement(each, this.#page.editor.actions)));
  }

  #show(moment: Moment) {
    const { reason, count, fault } = moment;
    this.#console.clear();
    this.#console.write(moment.output);
    this.#slider.max = String(Math.max(count, Number(this.#slider.max)));
    // The slider may be in the reader's hand, and further on than this moment.
    if (reason !== "running" && !this.#session?.waiting.length) this.#slider.value = String(count);
    this.#say(reason, wordsFor(moment));
    if (reason === "running") return;
    this.#memory.show(moment);
    this.mark();
    if (fault) this.#console.note(problemElement(fault, this.#page.editor.actions));
    if (reason === "input") {
      this.#console.ask((orders) => {
        find("#step-in").focus();
        this.#send({ kind: "go on", ...orders });
      });
    }
    this.#page.state.count = count;
    this.#page.save();
  }

  #say(phase: Moment["reason"] | "idle" | "starting", words: string) {
    const hadFocus = document.activeElement?.matches("#step-continue, #step-pause");
    find("#step").dataset.phase = phase;
    find("#step .outcome").textContent = words;
    const resumes = this.#page.state.count ? "Resume" : "Start";
    find("#start-step").textContent = this.#session ? "Restart" : resumes;
    const [isIdle, isRunning] = [phase === "idle", phase === "running"];
    for (const move of FORWARDS) enable(`#step-${move}`, !isIdle && !isRunning && phase !== "end");
    for (const move of BACKWARDS) enable(`#step-${move}`, !isIdle && !isRunning);
    this.#slider.disabled = isIdle;
    [find("#step-continue").hidden, find("#step-pause").hidden] = [isRunning, !isRunning];
    if (hadFocus) find(isRunning ? "#step-pause" : "#step-continue").focus();
  }
}

function wordsFor({ reason, span, count, status, result }: Moment): string {
  switch (reason) {
    case "running":
      return `Running… ${count.toLocaleString("en")} instructions`;
    case "end":
      return `Ended with status ${status}`;
    case "input":
      return `Line ${span[0]} waits for input`;
    case "fault":
      return "Stopped by a runtime error";
    case "breakpoint":
      return `At the breakpoint on line ${span[0]}`;
    default:
      return result
        ? printable(`${result.name} returned ${result.text}`)
        : `Line ${span[0]} is next`;
  }
}
