// A worker with cipl in it. The one sure way to stop Python in a browser is to end its worker, so a
// spare one is started as soon as a request takes long.

import type { Downloads } from "./download";
import type { Request, WorkerMessage } from "./protocol";

const PATIENCE = 1000;
// Memory that has once grown counts as free, so the next runaway program would get further.
const MOST_GROWTH = 32 << 20;

/** The answer will not come, because `restart` was called. */
export class Stopped extends Error {}

interface Question {
  resolve: (answer: never) => void;
  reject: (error: Error) => void;
  onEvent?: (event: never) => void;
}

export class Python {
  #downloads: Promise<Downloads>;
  #current: Promise<Worker> | null = null;
  /** The current one, once it is known to be ready. */
  #ready: Worker | null = null;
  #spare: Promise<Worker> | null = null;
  #questions: Question[] = [];
  #timer = 0;
  #since = 0;
  #growth = 0;

  constructor(downloads: Promise<Downloads>) {
    this.#downloads = downloads;
  }

  /** Starts the worker, unless it has been started. */
  prepare(): Promise<Worker> {
    return (this.#current ??= this.#start());
  }

  /** Requests are answered in order. */
  ask<Answer, Event = never>(request: Request, onEvent?: (event: Event) => void): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const questions = this.#questions;
      questions.push({ resolve, reject, onEvent });
      const send = (worker: Worker) => {
        if (questions !== this.#questions) return;
        this.#ready = worker;
        worker.onmessage = ({ data }) => questions === this.#questions && this.#hear(data);
        worker.postMessage(JSON.stringify(request));
        if (!this.#timer) this.#watch();
      };
      if (this.#ready) send(this.#ready);
      else this.prepare().then(send, reject);
    });
  }

  /** Milliseconds that the worker has spent on its present request. */
  get busyFor() {
    return this.#timer ? performance.now() - this.#since : 0;
  }

  restart(reason: Error = new Stopped()) {
    this.#current?.then((worker) => worker.terminate(), ignore);
    [this.#current, this.#ready, this.#spare, this.#growth] = [this.#spare, null, null, 0];
    const unanswered = this.#questions;
    this.#questions = [];
    this.#watch();
    for (const { reject } of unanswered) reject(reason);
    this.prepare().catch(ignore);
  }

  /** Call this before a new run. */
  freshen() {
    if (this.#growth > MOST_GROWTH) this.restart();
  }

  async #start(): Promise<Worker> {
    const { script, files } = await this.#downloads;
    const worker = new Worker(script);
    worker.postMessage(files);
    return new Promise((resolve, reject) => {
      worker.onerror = ({ message }) => reject(new Error(message));
      worker.onmessage = ({ data }) =>
        data.failure ? reject(new Error(data.failure)) : resolve(worker);
    });
  }

  #hear(message: WorkerMessage) {
    if ("event" in message) this.#questions[0].onEvent?.(JSON.parse(message.event) as never);
    if ("failure" in message) {
      // The requests after this one are not to blame.
      this.#questions.shift()?.reject(new Error(message.failure));
      this.restart();
    }
    if ("answer" in message) {
      this.#growth = message.growth;
      this.#questions.shift()?.resolve(JSON.parse(message.answer) as never);
      this.#watch();
    }
  }

  #watch() {
    clearTimeout(this.#timer);
    this.#since = performance.now();
    this.#timer =
      this.#questions.length && setTimeout(() => (this.#spare ??= this.#start()), PATIENCE);
  }
}

// Whoever asks next hears why the worker could not start.
const ignore = () => {};

/** Calls of the result while `work` is under way come down to one more call of it afterwards. */
export function coalesced(work: () => Promise<void>): () => Promise<void> {
  let [isWorking, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isWorking) return;
    isWorking = true;
    while (isWanted) {
      isWanted = false;
      await work().catch((error) =>
        error instanceof Stopped ? (isWanted = true) : reportError(error),
      );
    }
    isWorking = false;
  };
}
