"""Proven digits for the constants of high-order finite elements.

The names in `__all__` and the modules in docs/reference/api.md are public; the rest is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from exactsat.forks import guard_forks

if TYPE_CHECKING:
    from exactsat.afem.rendering import render_history as render_history
    from exactsat.audits.results import check as check
    from exactsat.certificates import verify as verify
    from exactsat.certificates import write_certificate as write_certificate
    from exactsat.constants.constant import Constant as Constant
    from exactsat.constants.constant import constant as constant
    from exactsat.enclosure import Enclosure as Enclosure
    from exactsat.errors import InputError as InputError
    from exactsat.errors import Undecided as Undecided
    from exactsat.formats.matrices.reading import read_matrix as read_matrix
    from exactsat.formats.meshes.json_files import write_mesh as write_mesh
    from exactsat.formats.meshes.reading import read_mesh as read_mesh
    from exactsat.formats.meshes.vtk import write_vtk as write_vtk
    from exactsat.patch_constants.constant import PatchConstant as PatchConstant
    from exactsat.pencils.above import eigs_above as eigs_above
    from exactsat.pencils.eigenvalue import Eigenvalue as Eigenvalue
    from exactsat.pencils.eigenvalue import eig as eig
    from exactsat.pencils.eigenvalue import eigs as eigs
    from exactsat.report.afem_drawing import draw_history as draw_history
    from exactsat.report.plot import plot as plot
    from exactsat.report.table import Table as Table
    from exactsat.report.table import table as table
    from exactsat.robustness.bound import Bound as Bound
    from exactsat.robustness.bound import bound as bound
    from exactsat.saturation.certify import certify as certify
    from exactsat.saturation.coefficient import Coefficient as Coefficient
    from exactsat.saturation.exact import ExactCoefficient as ExactCoefficient
    from exactsat.saturation.exact import exact as exact
    from exactsat.saturation.min_q import MinimalDegree as MinimalDegree
    from exactsat.saturation.min_q import min_q as min_q
    from exactsat.sheets.tabulate import tabulate as tabulate
    from exactsat.sweep.patches import certify_patches as certify_patches
    from exactsat.verdicts.report import CheckReport as CheckReport

__version__ = "0.2.0"

# Loaded on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    "Bound": "robustness.bound",
    "CheckReport": "verdicts.report",
    "Coefficient": "saturation.coefficient",
    "Constant": "constants.constant",
    "Eigenvalue": "pencils.eigenvalue",
    "Enclosure": "enclosure",
    "ExactCoefficient": "saturation.exact",
    "InputError": "errors",
    "MinimalDegree": "saturation.min_q",
    "PatchConstant": "patch_constants.constant",
    "Table": "report.table",
    "Undecided": "errors",
    "bound": "robustness.bound",
    "certify": "saturation.certify",
    "certify_patches": "sweep.patches",
    "check": "audits.results",
    "constant": "constants.constant",
    "draw_history": "report.afem_drawing",
    "eig": "pencils.eigenvalue",
    "eigs": "pencils.eigenvalue",
    "eigs_above": "pencils.above",
    "exact": "saturation.exact",
    "min_q": "saturation.min_q",
    "plot": "report.plot",
    "read_matrix": "formats.matrices.reading",
    "read_mesh": "formats.meshes.reading",
    "render_history": "afem.rendering",
    "table": "report.table",
    "tabulate": "sheets.tabulate",
    "verify": "certificates",
    "write_certificate": "certificates",
    "write_mesh": "formats.meshes.json_files",
    "write_vtk": "formats.meshes.vtk",
}
_MODULES = ("afem", "bases", "forms", "mesh", "testing")
__all__ = list(_HOMES)

guard_forks()


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"exactsat.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'exactsat' has no attribute {name!r}")
    return getattr(import_module(f"exactsat.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
