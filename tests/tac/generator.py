"""Seeded TAC programs that always end, with every instruction and addressing form.

Every jump back spends from a budget in the table, and so does every call. Within that, control
flow is arbitrary: loops overlap and have several entries. By convention a temporary's number
gives its type, and a program breaks that convention as often as its `Style` says.
"""

import random
from typing import NamedTuple

INTS = [0, 1, -1, 2, 3, 7, -8, 31, 32, 255, 256, 65536, 16777217, 1103515245, 2**30, -(2**30)]
INTS += [2**31 - 1, -(2**31), "0x7fffffff", "0xCAFEBABE", "010", "+5", "12u", "4294967297"]
FLOATS = ["0.0", "-0.0", "1.0", "-2.5", ".1", "3.", "1e10", "3e38", "1e-45", "16777216.0f"]
FLOATS += ["2147483648.0", "-2147483648.0", "0x1.8p1", "1e50", "255.9"]
CHARS = ["'a'", "'Z'", "' '", r"'\n'", r"'\0'", r"'\65'", r"'\0101'", r"'\xff'", r"'\''", "'xy'"]
CONSTANTS = {"int": INTS, "float": FLOATS, "char": CHARS}
TEMPORARIES = {"int": [0, 1, 2, 3], "float": [4, 5, 6], "char": [7, 8]}
TYPES = ["int", "int", "int", "float", "char"]
CASTS = {
    "int": [("fltoint", "float")],
    "float": [("inttofl", "int"), ("chtofl", "char")],
    "char": [("inttoch", "int"), ("fltoch", "float"), ("chtoint", "char")],
}
TABLE = """.table
int budget = {budget}
int ints[] = {{1, -2, 3, 4}}
int i = 5
float floats[4] = {{0.5, 1e3, -1.25, 7.0}}
float f
char chars[] = "a\\tb"
char c = 'q'
.code"""


class Style(NamedTuple):
    mixing: float = 0
    """The chance that an operand has the wrong type."""
    irregular: bool = False
    """Whether it takes the stack's addresses, and leaves cells on it."""
    faulty: bool = False
    computed: bool = False
    """Whether it computes where to jump, which the reference cannot run."""
    portable: bool = True
    """Whether it may print heap addresses and free blocks, as a compiled program never does."""


def style_for(seed):
    chance = random.Random(seed).random
    return Style(0.08 * (chance() < 0.4), chance() < 0.35, chance() < 0.2)


def input_for(seed):
    choice = random.Random(seed).choice
    return " ".join(choice(["1", "-17", "+4", "250", "0099"]) for _ in range(3000)).encode()


def generate(seed, style):
    return _Generator(random.Random(seed), style).program()


class _Function(NamedTuple):
    name: str
    parameters: list
    result: str | None


class _Generator:
    def __init__(self, chance, style):
        self.chance = chance
        self.pick = chance.choice
        self.style = style
        self.lines = []
        self.labels = 0
        self.parameters = []
        self.functions = [
            _Function(
                f"function{number}",
                chance.choices(TYPES, k=chance.randrange(4)),
                self.pick([*TYPES, None]),
            )
            for number in range(chance.randrange(4))
        ]

    def program(self):
        self.emit(TABLE.format(budget=self.pick([10, 60])))
        for function in self.functions:
            self.body(function)
            self.emit(f"return {self.operand(function.result) if function.result else ''}")
        self.body(_Function("main", [], None))
        return "\n".join([*self.lines, "println", ""])

    def emit(self, *lines):
        self.lines += lines

    def destination(self, label):
        if not (self.style.computed and self.chance.random() < 0.4):
            return label
        self.emit(f"print {self.pick(['$pc', '$ra'])}", f"mov $24, {label}")
        return "$24"

    def label(self):
        self.labels += 1
        return f"L{self.labels}"

    def body(self, function):
        self.parameters = list(function.parameters)
        self.emit(f"{function.name}:", "mema $9, 3")
        for kind in ("float", "char"):
            self.emit(*(f"mov ${at}, {self.pick(CONSTANTS[kind])}" for at in TEMPORARIES[kind]))
        self.emit("mov $9[0], $0", "mov $9[1], $4", "mov $9[2], $7")
        labels = [self.label() for _ in range(self.chance.randint(1, 12))]
        for index, label in enumerate(labels):
            self.emit(f"{label}:")
            for _ in range(self.chance.randrange(6)):
                self.statement()
            if function.name != "main" and self.chance.random() < 0.05:
                self.emit(f"return {self.operand(function.result) if function.result else ''}")
            self.jump(labels, index)
        self.emit(*(f"print ${number}" for number in self.chance.sample(range(9), 4)))

    def jump(self, labels, index):
        target = self.chance.randrange(len(labels))
        destination = self.destination(labels[target])
        if target <= index:
            self.emit("sub budget, budget, 1", "slt $20, 0, budget", f"brnz {destination}, $20")
        elif self.chance.random() < 0.15:
            self.emit(f"jump {destination}")
        else:
            kind = self.pick(TYPES)
            test = self.pick(["$21", f"${self.pick(TEMPORARIES[kind])}"])
            opcode = self.pick(["seq", "slt", "sleq"])
            self.emit(f"{opcode} {test}, {self.operand(kind)}, {self.operand(kind)}")
            self.emit(f"{self.pick(['brz', 'brnz'])} {destination}, {test}")

    def place(self, kind):
        if self.chance.random() < self.style.mixing:
            kind = self.pick(TYPES)
        parameters = [f"#{at}" for at, other in enumerate(self.parameters) if other == kind]
        return self.pick([*(f"${at}" for at in TEMPORARIES[kind] * 2), kind[0], *parameters * 2])

    def operand(self, kind):
        return self.pick(CONSTANTS[kind]) if self.chance.random() < 0.3 else self.place(kind)

    def statement(self):
        kinds = [self.arithmetic] * 5 + [self.integer, self.cast, self.output, self.output]
        self.pick([*kinds, self.move, self.move, self.call, self.stack, self.heap, self.scan])(
            self.pick(TYPES)
        )

    def arithmetic(self, kind):
        opcode = self.pick(["add", "sub", "mul"] * 3 + ["div", "and", "or", "seq", "slt", "sleq"])
        second = self.operand(kind)
        if opcode == "div" and not self.style.faulty and (kind != "float" or self.style.mixing):
            second = "'a'" if kind == "char" else self.divisor()
        self.emit(f"{opcode} {self.place(kind)}, {self.operand(kind)}, {second}")
        if self.chance.random() < 0.2:
            unary = self.pick(["minus", "not"])
            self.emit(f"{unary} {self.place(kind)}, {self.operand(kind)}")

    def divisor(self):
        if self.chance.random() < 0.6:
            return self.pick([1, 2, 3, 7, -3, 100])
        self.emit(f"band $22, {self.operand('int')}, -7", "bor $22, $22, 2")
        return "$22"

    def integer(self, _):
        opcode = self.pick(["mod", "band", "bor", "bxor", "shl", "shr"])
        second = self.divisor() if opcode == "mod" else self.operand("int")
        self.emit(f"{opcode} {self.place('int')}, {self.operand('int')}, {second}")
        if self.chance.random() < 0.2:
            self.emit(f"bnot {self.place('int')}, {self.operand('int')}")

    def cast(self, kind):
        opcode, source = self.pick(CASTS[kind])
        self.emit(f"{opcode} {self.place(kind)}, {self.operand(source)}")

    def output(self, kind):
        self.emit(f"{self.pick(['print', 'println'])} {self.operand(kind)}")

    def scan(self, kind):
        if kind != "char" or self.style.portable:
            self.emit(f"scan{kind[0]} {self.place(kind)}")

    def move(self, kind):
        cell = list(CONSTANTS).index(kind)
        index = self.chance.randrange(12) if self.style.faulty else self.chance.randrange(4)
        self.emit(f"mov $10, &{kind}s", f"mov $11, {index}", f"mov $12, &{kind[0]}")
        if self.style.irregular and kind in self.parameters:
            self.emit(f"mov $12, &#{self.parameters.index(kind)}")
        plain = [self.place(kind), "*$10", "*$12"]
        indexed = ["$10[$11]", f"$10[{index}]", f"$9[{cell}]"]
        target = self.pick(plain + indexed)
        sources = [self.operand(kind), *plain]
        if target not in indexed and (target[0] != "*" or self.style.mixing):
            sources += indexed
        self.emit(f"mov {target}, {self.pick(sources)}")

    def call(self, _):
        if not self.functions:
            return
        function, skip = self.pick(self.functions), self.label()
        self.emit("sub budget, budget, 1", "slt $20, 0, budget", f"brz {skip}, $20")
        self.emit(*(f"param {self.operand(kind)}" for kind in function.parameters))
        callee, count = self.destination(function.name), len(function.parameters)
        self.emit(f"call {callee}, {count}" if count else f"call {callee}")
        if function.result and not (self.style.irregular and self.chance.random() < 0.3):
            self.emit(f"pop {self.place(function.result)}")
        self.emit(f"{skip}: nop")

    def stack(self, kind):
        self.emit(f"push {self.operand(kind)}")
        if self.style.irregular:
            self.emit(f"print {self.pick(['$s', '$f'])}")
            self.statement()
        else:
            self.parameters.append(kind)
            self.statement()
            self.parameters.pop()
        self.emit(f"pop {self.place(kind)}")
        if self.style.faulty and self.chance.random() < 0.1:
            self.emit(self.pick(["pop $0", "print #3", "mov $0, *$23"]))

    def heap(self, kind):
        block, other = (f"${number}" for number in self.chance.sample([13, 14, 15], 2))
        size = self.chance.randint(2, 5)
        self.emit(f"mema {block}, {size}", f"mov {block}[0], {self.operand(kind)}")
        self.emit(f"mov {block}[1], {self.pick(['$9', '&i', block])}", f"mov $16, {block}[1]")
        self.emit(f"mov {self.place(kind)}, *{block}", f"seq $17, $16, {block}")
        skip = self.label()
        self.emit(f"brz {skip}, $17", "print '='", f"{skip}:")
        if not self.style.portable:
            self.emit("nop")
            return
        self.emit(f"print {block}", f"mema {other}, 2", f"mov {block}[{size}], 'n'")
        self.emit(f"mov $16, *{other}", "print $16", f"sub $17, {other}, {block}", "print $17")
        if self.style.mixing:
            self.emit(f"add $17, {block}, 1", "mov $16, *$17", "print $16")
        self.emit(
            *(f"memf {each}" for each in self.chance.sample([block, other], self.pick([0, 1, 2])))
        )
        if self.style.faulty and self.chance.random() < 0.2:
            self.emit(f"mov $16, *{block}")
