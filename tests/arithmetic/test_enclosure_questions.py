"""Every way to ask a result for a yes, a no or a whole number is true of all members, or raises."""

import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsat
from exactsat import Enclosure, Undecided
from exactsat.forms import P, Simplex, grad, inner, norm, sup

RELATIONS = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]
TINY = Fraction(1, 2**200)
TRIANGLE = Simplex((0, 0), (1, 0), (0, 1))


def mpf(x):
    return mpmath.fdiv(x.numerator, x.denominator, prec=500)


# Each question for a result, beside the same for a Fraction.
WHOLE = {
    "floor": (math.floor, math.floor),
    "ceil": (math.ceil, math.ceil),
    "trunc": (math.trunc, math.trunc),
    "int": (int, int),
    "round": (round, round),
    "bool": (bool, bool),
    "%d": (lambda x: int("%d" % x), int),  # noqa: UP031
    "numpy.floor": (np.floor, math.floor),
    "numpy.ceil": (np.ceil, math.ceil),
    "numpy.sign": (np.sign, np.sign),
    "astype(int)": (lambda x: np.array([x]).astype(int)[0], int),
    "numpy.any": (lambda x: bool(np.any([x])), bool),
    "sympy.floor": (sympy.floor, math.floor),
    "sympy.ceiling": (sympy.ceiling, math.ceil),
    "sympy.Integer": (sympy.Integer, int),
    "sympy.sign": (sympy.sign, np.sign),
    "x // sympy": (lambda x: x // sympy.Rational(1, 2), lambda x: math.floor(2 * x)),
    "Interval": (lambda x: x in sympy.Interval(1, 2), lambda x: 1 <= x <= 2),
    "Range": (lambda x: x in sympy.Range(-9, 9), lambda x: x.denominator == 1),
    "ask": (lambda x: sympy.ask(sympy.Q.gt(x, 1)), lambda x: x > 1),
    "mpc": (lambda x: mpmath.mpc(1) == x, lambda x: x == 1),
    "acb": (lambda x: x == flint.acb(1), lambda x: x == 1),
    "mpmath.floor": (mpmath.floor, math.floor),
    "mpmath.ceil": (mpmath.ceil, math.ceil),
    "mpmath.nint": (mpmath.nint, round),
    "mpmath.sign": (mpmath.sign, np.sign),
    "mpmath.isint": (mpmath.isint, lambda x: x.denominator == 1),
}
KINDS = {
    "Fraction": Fraction,
    "float": float,
    "Decimal": lambda x: Decimal(float(x)),
    "float64": np.float64,
    "float32": np.float32,
    "sympy.Rational": sympy.Rational,
    "sympy.Float": lambda x: sympy.Float(float(x)),
    "mpf": mpf,
    "fmpq": lambda x: flint.fmpq(x.numerator, x.denominator),
}
halves = st.integers(-5, 5).map(lambda n: Fraction(n, 2))
offsets = st.sampled_from([0, 0, TINY, -TINY, 2 * TINY, -2 * TINY, Fraction(1, 7), Fraction(-1, 7)])


@st.composite
def near_a_half(draw):
    """A result around, beside or at a multiple of 1/2, that multiple, and members of the result."""
    half = draw(halves)
    lower, upper = sorted(half + draw(offsets) for _ in range(2))
    members = {lower, upper, (lower + upper) / 2} | ({half} if lower <= half <= upper else set())
    return Enclosure(lower, upper, 3), half, members


def answer(question, *operands):
    try:
        return question(*operands)
    except Undecided:
        return None


@pytest.mark.parametrize("name", WHOLE)
@settings(max_examples=40)
@given(near_a_half())
def test_a_whole_number_is_that_of_every_member(name, drawn):
    (result, half, members), (question, of_fraction) = drawn, WHOLE[name]
    found = answer(question, result)
    if found is None:
        assert half in members
        assert len(members) > 1
    else:
        assert all(found == of_fraction(x) for x in members)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=60)
@given(near_a_half(), st.sampled_from(RELATIONS), st.booleans())
def test_a_comparison_is_that_of_every_member(kind, drawn, relation, is_on_the_left):
    result, half, members = drawn
    order = 1 if is_on_the_left else -1
    found = answer(relation, *(result, KINDS[kind](half))[::order])
    if found is None:
        assert half in members
        assert len(members) > 1
    else:
        assert {bool(relation(*(x, half)[::order])) for x in members} == {bool(found)}


@pytest.mark.parametrize("relation", [sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Eq, sympy.Ne])
def test_sympy_relations_ask_the_interval(relation):
    root = exactsat.eig([[1, 1], [1, -1]], digits=3)
    bound = sympy.Rational(1412, 1000)
    assert relation(root, bound) == relation(sympy.sqrt(2), bound)
    assert relation(bound, root) == relation(bound, sympy.sqrt(2))
    with pytest.raises(Undecided):
        relation(root, sympy.sqrt(2))


def test_a_sympy_float_does_not_round_the_result():
    near = Enclosure(Fraction(1, 2) + TINY, Fraction(1, 2) + TINY, 3)
    assert sympy.Eq(sympy.Float(0.5), near) is sympy.false
    assert sympy.Eq(0.5, near) is sympy.false


def test_symbolic_constants_are_compared_with_the_interval():
    above_pi = Enclosure(Fraction("3.1416"), Fraction("3.1417"), 3)  # Shown as 3.14.
    assert above_pi > sympy.pi
    assert sympy.pi < above_pi
    assert above_pi > mpmath.pi
    assert mpmath.pi < above_pi
    assert above_pi > flint.arb.pi()
    assert above_pi > mpmath.iv.pi
    with pytest.raises(Undecided):
        _ = Enclosure(Fraction("3.14"), Fraction("3.142"), 3) < sympy.pi


def test_exact_zeros_and_infinities_equal_them():
    zero, infinite = exactsat.eig([[1, -1], [-1, 1]], index=1), exactsat.certify("A5", 4, 4)
    assert zero == 0
    assert zero == 0j
    assert not zero
    assert infinite == math.inf
    assert infinite == sympy.oo
    assert infinite == mpmath.inf
    assert infinite != math.nan
    assert zero != "0"


def test_the_libraries_round_an_infinite_result_as_their_own():
    infinite = exactsat.certify("A5", 4, 4)
    assert sympy.floor(infinite) == sympy.oo
    assert mpmath.ceil(infinite) == mpmath.inf
    assert not mpmath.isint(infinite)


def test_a_remainder_is_not_passed_off_as_exact():
    assert sympy.frac(exactsat.eig([[1, 1], [1, -1]], digits=3)).is_Float


def test_an_unknown_bound_is_not_infinite():
    with pytest.raises(Undecided):
        math.isinf(Enclosure(Fraction(1), math.inf, 5))
    with pytest.raises(Undecided):
        mpmath.isinf(Enclosure(Fraction(1), math.inf, 5))


def test_a_float_is_either_of_its_readings():
    tenth, binary = (Enclosure(x, x, 5) for x in (Fraction(1, 10), Fraction(0.1)))
    between = (tenth.lower + binary.lower) / 2
    assert binary == 0.1
    assert Enclosure(between, between, 5) != 0.1
    with pytest.raises(Undecided, match="Fraction"):
        _ = tenth == 0.1


def test_results_serve_as_keys():
    s, zero = exactsat.certify("A2", 4, 8, 16), exactsat.eig([[0]])
    names = {s: "s", zero: "zero", 1.5: "float"}
    assert names[pickle.loads(pickle.dumps(s))] == "s"
    assert names[0] == "zero"
    assert exactsat.certify("A1", 4, 8, 16) not in names


def test_the_ceiling_sees_the_last_digit():
    assert math.ceil(exactsat.eig([[6 + Fraction(1, 10**25)]], digits=40)) == 7


@pytest.mark.parametrize("digits", [1, 6, 40])
def test_a_rational_square_is_exact(digits):
    c = exactsat.constant("nitsche", "square", 3, vertices="0,0;1,1", digits=digits)
    assert c**2 == 12
    assert c * c <= 12
    assert math.ceil(c**2) == 12
    assert c**-4 == Fraction(1, 144)


def test_a_rational_constant_settles_its_own_comparisons():
    c = exactsat.constant("trace", "interval", 7, digits=5)
    assert c <= 6
    assert not c < 6
    assert math.floor(c) == 6
    assert sympy.ceiling(c) == 6
    u = P(TRIANGLE, 1)
    assert sup(inner(grad(u), grad(u)) / inner(u, u), digits=4) <= 36


def test_a_square_that_is_nearly_rational_is_not_taken_for_it():
    u, tiny = P(TRIANGLE, 1), Fraction(1, 10**40)
    c = sup((norm(grad(u)) ** 2 + tiny * norm(u) ** 2) / norm(u) ** 2, digits=5)
    with pytest.raises(Undecided):
        _ = c <= 36
    with pytest.raises(Undecided):
        _ = c**2 == 36**2
