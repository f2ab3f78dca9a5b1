"""A strict evaluator for the part of the course's stack machine that `--emit vm` may use."""

import operator
import re

from tests.frontends.arithmetic import quotient, wrapped

BINARY = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": quotient,
    "mod": lambda a, b: a - quotient(a, b) * b,
    "inf": operator.lt,
    "infeq": operator.le,
    "sup": operator.gt,
    "supeq": operator.ge,
    "equal": operator.eq,
    "padd": operator.add,
}


def execute(code, input):
    """The output, and whether the program faulted."""
    lines, words = code.splitlines(), iter(input.split())
    labels = {line[:-1]: at for at, line in enumerate(lines) if re.fullmatch("[a-z0-9]+:", line)}
    stack, output, at, variables = [], [], 0, None
    try:
        while lines[at] != "stop":
            name, _, operand = lines[at].partition(" ")
            at += 1
            match name:
                case "start":
                    variables = len(stack)
                case "pushi" | "pushgp":
                    stack.append(int(operand or 0))
                case "pushn":
                    stack += [0] * int(operand)
                case "pushs":
                    text = re.fullmatch(r'"((?:\\n|[^"\\])*)"', operand)[1].replace("\\n", "\n")
                    stack.append(text.encode("utf-16-le")[:200].decode("utf-16-le"))
                case "pushg":
                    stack.append(stack[int(operand)])
                case "storeg":
                    stack[int(operand)] = stack.pop()
                case "loadn":
                    stack.append(stack[stack.pop() + stack.pop()])
                case "storen":
                    value, address = stack.pop(), stack.pop() + stack.pop()
                    stack[address] = value
                case "check":
                    lowest, highest = map(int, operand.split(", "))
                    if not lowest <= stack[-1] <= highest:
                        raise ArithmeticError
                case "not":
                    stack.append(int(stack.pop() == 0))
                case "jump" | "jz":
                    at = labels[operand] if name == "jump" or stack.pop() == 0 else at
                case "read":
                    stack.append(next(words, ""))
                case "atoi":
                    word = stack.pop()
                    if not re.fullmatch("[+-]?[0-9]+", word) or wrapped(int(word)) != int(word):
                        raise ArithmeticError
                    stack.append(int(word))
                case "writei" | "writes" | "writechr":
                    show = {"writei": "{:d}".format, "writes": "{:s}".format, "writechr": chr}[name]
                    output.append(show(stack.pop()))
                case _ if name in BINARY:
                    right, left = stack.pop(), stack.pop()
                    stack.append(wrapped(BINARY[name](left, right)))
                case _:
                    assert name[:-1] in labels
    except ArithmeticError:
        return "".join(output), True
    assert len(stack) == variables
    return "".join(output), False
