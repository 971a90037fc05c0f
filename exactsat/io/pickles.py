"""The modules that released pickles name, and where their classes are now.

A public class pickles under its public name, so only private ones can ever add to this table.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NEW_HOMES = {
    "afem.estimation": "afem.approx.estimation",
    "afem.galerkin": "afem.approx.galerkin",
    "afem.hp.result": "afem.solved",
    "afem.projection": "afem.approx.projection",
    "audits.paper": "io.check.paper",
    "audits.results": "io.check.results",
    "bases.babuska_shen": "bases",
    "bases.legendre": "bases",
    "certificates": "io.certificates",
    "checking.files": "io.check.results",
    "checking.paper": "io.check.paper",
    "constants.constant": "forms.constants.constant",
    "constants.request": "forms.constants.request",
    "crosscheck.compare": "io.check.report",
    "enclosure": "arithmetic.enclosure",
    "expressions": "arithmetic.expressions",
    "formats.matrices.entries": "io.matrices.entries",
    "numerals": "arithmetic.rounding",
    "patch_constants.constant": "saturation.patches.constant",
    "pencils.above": "linalg.pencils.above",
    "pencils.eigenvalue": "linalg.pencils.eigenvalue",
    "remarks": "messages",
    "report.table": "io.tables.table",
    "robustness.bound": "saturation.robustness.bound",
    "sweep.grid": "saturation.presets",
    "sweep.patches": "saturation.patches.constant",
    "verdicts.report": "io.check.report",
}
_NEW_NAMES = {"Unproven": "UnprovenNumber"}


class OldModules:
    """An import hook, which Python asks only for what it does not find."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        is_old = any(f"exactsat.{old}.".startswith(f"{name}.") for old in _NEW_HOMES)
        return ModuleSpec(name, self, is_package=True) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if home := _NEW_HOMES.get(module.__name__.removeprefix("exactsat.")):
            new = import_module(f"exactsat.{home}")
            vars(module)["__getattr__"] = lambda name: getattr(new, str(_NEW_NAMES.get(name, name)))
