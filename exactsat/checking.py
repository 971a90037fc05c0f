"""Where pickles of version 0.1 look for the reports of `check`."""

import sys

from exactsat.audits import paper, results

sys.modules |= {f"{__name__}.files": results, f"{__name__}.paper": paper}
