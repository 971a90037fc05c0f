"""Where pickles of version 0.1 look for `CheckReport` and its rows."""

import sys

from exactsat.verdicts import report

sys.modules[f"{__name__}.compare"] = report
