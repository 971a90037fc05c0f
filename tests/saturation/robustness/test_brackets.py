"""What a rule's form proves on a span holds at the degrees of that span."""

import random

import pytest

from exactsat.arithmetic.rules import Rule, evaluate
from exactsat.saturation.robustness.brackets import Bracketing, Unsettled
from exactsat.saturation.robustness.spans import P, Span


def random_rule(rng, depth):
    if not depth:
        return rng.choice(["p", "p", "2", "3", "(1/7)", "40", "(0-5)", "1.5"])
    a, b = random_rule(rng, depth - 1), random_rule(rng, rng.randrange(depth))
    forms = ["({}+{})", "({}-{})", "({}*{})", "({}/{})", "max({},{})", "min({},{})"]
    return rng.choice([*forms, "floor({}/3)", "ceil({})", "({})^2", "({})^(0-1)"]).format(a, b)


@pytest.mark.parametrize("seed", range(10))
def test_brackets_hold_at_samples(seed):
    rng, settled = random.Random(seed), 0
    for _ in range(60):
        tree = Rule.parse(random_rule(rng, 3), "q", ["p"]).tree
        first, step, length = rng.choice([0, 1, 6, 50]), rng.choice([1, 3, 7]), rng.randint(1, 30)
        span = Span(first, rng.choice([None, first + step * length]), step)
        try:
            low, high, is_whole = Bracketing(span).bracket(tree)
        except Unsettled:
            continue
        settled += 1
        for i in [*range(length + 1), *[1000, 10**7 + 1] * (span.last is None)]:
            value = evaluate(tree, {"p": (p := first + i * step)}, 10**4)
            assert low.least_on(span) <= low(p) <= value <= high(p) <= high.most_on(span)
            assert value.denominator == 1 or not is_whole
    assert settled > 30


def test_a_pole_inside_gives_no_bound():
    function = P / (P * 2 - 11)
    assert function.least_on(Span(0, 9)) == function.least_on(Span(3)) == -float("inf")
    assert function.most_on(Span(6)) == 6 and function.least_on(Span(6)) == function.limit == 0.5


@pytest.mark.parametrize(
    "span", [Span(0, 1), Span(2, 101, 3), Span(5, 5 + 7 * 90, 7), Span(3, None, 2)]
)
def test_parts_make_up_their_span(span):
    def degrees(span):
        return list(range(span.first, 999 if span.last is None else span.last + 1, span.step))

    for parts in (span.halves(), span.classes(2)):
        assert sorted(p for part in parts for p in degrees(part)) == degrees(span)
