// What the page asks of cipl/playground/session.py, and what that answers.

/** Line, column, end line and end column. They count code points from 1, and line 0 is nowhere. */
export type Span = [number, number, number, number];

export interface Program {
  text: string;
  language: string;
  level?: number;
}

export interface Problem {
  severity: "error" | "warning" | "runtime error";
  code: string;
  span: Span;
  message: string;
  hint: string;
  notes: [Span, string][];
  calls: string[];
  fix: { title: string; edits: [Span, string][] } | null;
}

/** The problems come as an event, and then the words as the answer. */
export interface Description {
  problems?: Problem[];
  words?: [role: string, span: Span][];
  /** The language that a program with errors seems to be in. */
  otherLanguage?: string | null;
}

export interface Refusal {
  reason: "refused";
  problems: Problem[];
}

/** Why a program is not running, or that it still is after one slice of a step. */
export interface Halt {
  reason: "running" | "arrival" | "breakpoint" | "warning" | "pause" | "input" | "fault" | "end";
  status?: number;
  fault?: Problem | null;
}

export interface Variable {
  name: string;
  text: string;
  type: string;
  /** The identity of the box that it points to. */
  target: number | null;
}

export interface Group {
  title: string;
  call: { line: number; depth: number } | null;
  variables: Variable[];
  hidden: number;
}

export interface Box {
  identity: number;
  address: string;
  cells: Variable[];
  hidden: number;
}

export interface Picture {
  span: Span;
  hiddenCalls: number;
  groups: Group[];
  boxes: Box[];
}

/** One that is still "running" has no picture. */
export interface Moment extends Halt, Picture {
  count: number;
  output: string;
  result: Variable | null;
}

export interface Judgement {
  isRight: boolean | null;
  verdict: string;
  explanation: string;
  warnings: string;
}

/** A number is a count of instructions to go to. */
export type Move = "in" | "over" | "out" | "continue" | "pause" | "back" | "reverse" | number;

/** What a program that has begun is given before it goes on. */
export interface Orders {
  input?: string;
  endsInput?: boolean;
  breakpoints?: number[];
  move?: Move;
}

export type Request =
  | { kind: "describe" | "explore"; program: Program }
  | { kind: "explain"; code: string }
  | { kind: "check"; program: Program; input: string; tac: string }
  | ({ kind: "run" | "step"; program: Program } & Orders)
  | ({ kind: "go on" } & Orders);

/** What happens during a run. */
export interface RunEvent {
  output?: string;
  warning?: Problem;
}

/** The worker gets these first, and then each request as JSON. */
export type WorkerFiles = Record<"wasm" | "library" | "packages", Blob>;

export type WorkerMessage =
  { isReady: true } | { event: string } | { answer: string; growth: number } | { failure: string };
