"""A parser for users' arithmetic, such as `p+ceil(p/7)`. The text never reaches `eval`."""

import re
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from exactsat.errors import InputError, quoted

MAX_DEPTH = 30

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_TOKEN = re.compile(rf"\s*({_NUMBER}|[A-Za-z]+|\*\*|\S)")
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "×": "*"}


class Operation(NamedTuple):
    """`name` is one of + - * / ^ or a function. A minus sign in front is 0 - x."""

    name: str
    operands: tuple["Expression", ...]


Expression = Fraction | str | Operation


def parse(
    text: str, what: str, variables: Collection[str], functions: Collection[str], max_length: int
) -> Expression:
    """The tree of `text`, whose leaves are numbers and variables. `2p` means `2*p`.

    >>> parse("2p", "rule", ["p"], [], 80)
    Operation(name='*', operands=(Fraction(2, 1), 'p'))
    """
    context = f"cannot read the {what} {quoted(text)}"
    if len(text) > max_length:
        raise InputError(f"{context}: it is longer than {max_length} characters")
    parser = _Parser(text, context, variables, functions)
    tree = parser.sum(0)
    if parser.peek():
        raise parser.unexpected()
    return tree


class _Parser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(
        self, text: str, context: str, variables: Collection[str], functions: Collection[str]
    ) -> None:
        self.tokens = [_SPELLINGS.get(token, token.lower()) for token in _TOKEN.findall(text)][::-1]
        self.context, self.variables, self.functions = context, variables, functions

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def unexpected(self) -> InputError:
        found = f"unexpected {quoted(self.peek())}" if self.peek() else "it ends too early"
        names = ", ".join([*self.variables, *self.functions])
        return InputError(f"{self.context}: {found}; use numbers, + - * / ^, brackets and {names}")

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise self.unexpected()
        self.tokens.pop()

    def sum(self, depth: int) -> Expression:
        tree = self.product(depth)
        while self.peek() in ("+", "-"):
            tree = Operation(self.tokens.pop(), (tree, self.product(depth)))
        return tree

    def product(self, depth: int) -> Expression:
        tree, name = self.power(depth), "*"
        while True:
            if self.peek() in ("*", "/"):
                name = self.tokens.pop()
            elif self.peek() != "(" and not self.peek().isalpha():
                return tree
            elif name == "/":
                raise InputError(f"{self.context}: a/b c is ambiguous; write a * or add brackets")
            tree = Operation(name, (tree, self.power(depth)))

    def power(self, depth: int) -> Expression:
        if depth > MAX_DEPTH:
            raise InputError(f"{self.context}: it is nested more than {MAX_DEPTH} deep")
        if self.peek() in ("+", "-"):
            return Operation(self.tokens.pop(), (Fraction(0), self.power(depth + 1)))
        base = self.atom(depth)
        if self.peek() == "^":
            return Operation(self.tokens.pop(), (base, self.power(depth + 1)))
        return base

    def atom(self, depth: int) -> Expression:
        token = self.peek()
        if token in self.variables:
            return self.tokens.pop()
        if re.fullmatch(_NUMBER, token):
            return Fraction(self.tokens.pop())
        function = self.tokens.pop() if token in self.functions else None
        self.expect("(")
        operands = [self.sum(depth + 1)]
        while function and self.peek() == ",":
            self.tokens.pop()
            operands.append(self.sum(depth + 1))
        self.expect(")")
        return Operation(function, tuple(operands)) if function else operands[0]
