"""What a result can do once the minimal polynomial of its square is known."""

from fractions import Fraction
from typing import Any, ClassVar

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import fraction_text
from exactsat.arithmetic.rounding import latex_fraction

_MOST_BITS_SHOWN = 1000  # Of a polynomial in a notebook.


class AlgebraicSquare(Enclosure):
    """x² is the real root number `_root_index`, from 0 and ascending, of `minimal_polynomial`.

    That is primitive, has a positive leading coefficient and starts at the lowest degree; it is
    None if x is infinite.
    """

    minimal_polynomial: tuple[int, ...] | None
    _letter: ClassVar[str]

    @property
    def _root_index(self) -> int:
        raise NotImplementedError

    @property
    def _exact_square(self) -> Fraction | None:
        terms = self.minimal_polynomial
        return Fraction(-terms[0], terms[1]) if terms and len(terms) == 2 else None

    def squared_to_sympy(self) -> Any:
        """The square exactly, as a sympy `Rational`, a multiple of a `CRootOf`, or `oo`."""
        import sympy

        if self.minimal_polynomial is None:
            return sympy.oo
        polynomial = sympy.Poly(self.minimal_polynomial[::-1], sympy.Symbol("x"))
        return sympy.CRootOf(polynomial, self._root_index)

    def _polynomial_field(self) -> dict[str, Any]:
        terms = self.minimal_polynomial
        return {"minimal_polynomial": None if terms is None else list(map(fraction_text, terms))}

    def _repr_latex_(self) -> str:
        terms = self.minimal_polynomial
        if terms is None or sum(c.bit_length() for c in terms) > _MOST_BITS_SHOWN:
            return super()._repr_latex_()
        return rf"${self._latex_statement()}, \quad {' '.join(self._latex_equation())}$"

    def _latex_statement(self) -> str:
        return super()._repr_latex_().strip("$")

    def _latex_equation(self) -> list[str]:
        """The terms of the minimal polynomial in x², or x² itself if it is rational."""
        if (square := self._exact_square) is not None:
            return [f"{self._letter}^2 = {latex_fraction(square)}"]
        terms = []
        for k, c in enumerate(self.minimal_polynomial or ()):
            factor = "" if k and abs(c) == 1 else fraction_text(Fraction(abs(c)))
            power = f" {self._letter}^{{{2 * k}}}" if k else ""
            terms += [f"{'-' if c < 0 else '+'} {factor}{power}"] * bool(c)
        return [terms.pop().removeprefix("+ "), *reversed(terms), "= 0"]
