"""Proven digits for the sup or inf of a ratio of norms over polynomials on one element.

>>> T = Simplex((0, 0), (1, 0), (0, 1))
>>> v = P(T, 3)
>>> print(sup(norm(v, T.facets[1]) / norm(v), digits=12))
4.47213595500
"""

from exactsat.forms.elements import Box, Parallelotope, Prism, Simplex
from exactsat.forms.extrema import inf, sup
from exactsat.forms.fields import div, dn, grad, laplace
from exactsat.forms.norms import inner, norm
from exactsat.forms.projection import project
from exactsat.forms.unknowns import H1, P, Q

__all__ = [
    "Box",
    "H1",
    "P",
    "Parallelotope",
    "Prism",
    "Q",
    "Simplex",
    "div",
    "dn",
    "grad",
    "inf",
    "inner",
    "laplace",
    "norm",
    "project",
    "sup",
]
