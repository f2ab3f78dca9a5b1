// Which pass the reader is at. The IR there is rebuilt from the edits of the passes before it.

export class History {
  index = 0;

  constructor({ ir, plans, llvm }) {
    // Where there is no native code, programs run as TAC.
    this.target = llvm ? "native" : "tac";
    this.start = ir;
    this.plans = plans;
    this.move(1);
  }

  get steps() {
    return this.plans[this.target];
  }

  get step() {
    return this.steps[this.index];
  }

  // The start and the passes that changed something. The others are folded away.
  isStop(index) {
    return index === 0 || this.steps[index]?.edits.length > 0;
  }

  // After an edit, the reader's pass may be one that changes nothing.
  goTo(target, index) {
    if (Object.hasOwn(this.plans, target)) this.choose(target);
    if (index >= 0) this.index = Math.min(index, this.steps.length - 1);
  }

  // The next stop in a direction, 1 or -1, if there is one.
  neighbour(direction) {
    for (let index = this.index + direction; this.steps[index]; index += direction) {
      if (this.isStop(index)) return index;
    }
    return null;
  }

  move(direction) {
    this.index = this.neighbour(direction) ?? this.index;
  }

  // Stays at the same pass if the other back end has it too.
  choose(target) {
    const name = this.step.name;
    this.target = target;
    this.index = this.steps.findIndex((step, index) => step.name === name && this.isStop(index));
    if (this.index < 0) this.index = 0;
  }

  // Lines as [text, span, change], with those that the pass at `index` removed still among them.
  linesAt(index) {
    let lines = this.start;
    for (const step of this.steps.slice(0, index)) lines = edited(lines, step.edits, false);
    return edited(lines, this.steps[index].edits, true);
  }
}

function edited(lines, edits, marked) {
  if (!edits.length) return lines;
  const result = [];
  let next = 0;
  for (const [start, removed, added] of edits) {
    while (next < start) result.push(lines[next++]);
    for (; next < start + removed; next++) if (marked) result.push([...lines[next], "removed"]);
    for (const line of added) result.push(marked ? [...line, "added"] : line);
  }
  return result.concat(lines.slice(next));
}

export function tally({ edits }) {
  const total = (count) => edits.reduce((sum, edit) => sum + count(edit), 0);
  return { added: total(([, , added]) => added.length), removed: total(([, removed]) => removed) };
}
