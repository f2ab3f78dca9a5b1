"""An evaluator for `--emit gic`. A fault is an ArithmeticError."""

import math
import operator
import re

from tests.frontends.arithmetic import quotient, rounded, wrapped

TYPES = {"int": int, "float": float, "string": str}
ESCAPES = dict(zip("ntrabfv\\\"'?", "\n\t\r\a\b\f\v\\\"'?", strict=True))
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else a * math.copysign(math.inf, b),
    "%": lambda a, b: a - quotient(a, b) * b,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def converted(value, to):
    if to is float:
        return rounded(value)
    if to is int and isinstance(value, float):
        return int(value) if abs(value) < 2**31 else -(2**31)
    return value


def array(zero, sizes):
    if min(sizes) < 0:
        raise ArithmeticError
    return [array(zero, sizes[1:]) if sizes[1:] else zero for _ in range(sizes[0])]


def calculate(left, sign, right):
    if sign == "/" or float in (type(left), type(right)):
        left, right = rounded(left), rounded(right)
    result = OPERATORS[sign](left, right)
    if isinstance(result, str):
        return result
    return rounded(result) if isinstance(result, float) else wrapped(result)


class Frame:
    def __init__(self):
        self.values = {"null": None}
        self.declared = {}

    def locate(self, place):
        name, *indexes = re.findall(r"[^][]+", place)
        holder, key = self.values, name
        for index in indexes:
            holder, key = holder[key], self.get(index)
            if holder is None or not 0 <= key < len(holder):
                raise ArithmeticError
        return holder, key

    def get(self, word):
        if word[0] == '"':
            return re.sub(r"\\(.)", lambda found: ESCAPES.get(found[1], found[0]), word[1:-1])
        if word[0] in "-0123456789":
            return int(word) if word.lstrip("-").isdigit() else rounded(float(word))
        holder, key = self.locate(word)
        return holder[key]

    def set(self, place, value):
        holder, key = self.locate(place)
        to = self.declared.get(place) if holder is self.values else type(holder[key])
        holder[key] = converted(value, to)

    def make(self, text):
        word, *sizes = re.findall(r"[^][]+", text)
        return array(TYPES[word](), [self.get(size) for size in sizes])


class Machine:
    def __init__(self, code, input):
        self.lines = [re.findall(r'"(?:\\.|[^"\\])*"|\S+', line) for line in code.split("\n")[:-1]]
        self.labels = {line[0][:-1]: at for at, line in enumerate(self.lines) if len(line) == 1}
        self.words = iter(input.split())
        self.output = []

    def run(self, at, arguments):
        frame, passed = Frame(), []
        while at < len(self.lines):
            at += 1
            match self.lines[at - 1]:
                case [place, "=", "call", name, count] if name.endswith(","):
                    assert len(passed) == int(count)
                    self.run(self.labels[name[:-1]], passed)
                    frame.set(place, 0)
                case [place, "=", "new", shape]:
                    frame.values[place] = frame.make(shape)
                case [place, "=", "null"]:
                    frame.values[place] = None
                    frame.declared.pop(place, None)
                case [place, "=", value]:
                    frame.set(place, frame.get(value))
                case [place, "=", left, sign, right]:
                    frame.set(place, calculate(frame.get(left), sign, frame.get(right)))
                case [("int" | "float" | "string") as word, declarator]:
                    name, bracket, sizes = declarator.partition("[")
                    frame.declared[name] = None if sizes else TYPES[word]
                    frame.values[name] = (
                        frame.make(word + bracket + sizes) if sizes else TYPES[word]()
                    )
                case ["from_params", name]:
                    frame.values[name] = arguments.pop(0)
                case ["param", value]:
                    passed.append(frame.get(value))
                case ["goto", label]:
                    at = self.labels[label]
                case ["if", "False", value, "goto", label]:
                    at = at if frame.get(value) else self.labels[label]
                case ["print", word]:
                    value = frame.get(word)
                    self.output.append(f"{value:g}\n" if isinstance(value, float) else f"{value}\n")
                case ["read", place]:
                    frame.set(place, self.read(type(frame.get(place))))
                case ["return"]:
                    return
                case line:
                    assert len(line) == 1 and line[0].endswith(":")

    def read(self, type):
        try:
            value = type(next(self.words))
        except (ValueError, StopIteration):
            raise ArithmeticError from None
        if type is int and value != wrapped(value):
            raise ArithmeticError
        return value


def execute(code, input, entry_arguments=()):
    """The output, and whether the program faulted."""
    machine = Machine(code, input)
    start = machine.labels.get("main", machine.labels.get("principal", 0))
    try:
        machine.run(start, list(entry_arguments))
    except ArithmeticError:
        return "".join(machine.output), True
    return "".join(machine.output), False
