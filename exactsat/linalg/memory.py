"""The memory that this process may still take. FLINT aborts the process when it gets no more."""

import math
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PROCESS = Path("/proc/self")
_GROUPS = Path("/sys/fs/cgroup")
BLAS_BUFFER = 40e6  # Mapped at the first product, by a library that also aborts.
_NO_CAP = 2**62  # What version 1 of the control groups writes for none is above this.


def approx_free_memory() -> float:
    """The bytes left under `ulimit -v`, `ulimit -d` and the control groups; infinite without."""
    if sys.platform != "linux":  # The others do not enforce these caps.
        return math.inf
    try:
        return max(min([*_left_under_ulimit(), *_left_in_groups()], default=math.inf), 0)
    except (OSError, KeyError, ValueError):  # A sandbox may hide the files, or imitate some.
        return math.inf


def _left_under_ulimit() -> Iterator[float]:
    import resource

    for kind, in_use in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
        if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield cap - 1024 * _count(_PROCESS / "status", in_use) - BLAS_BUFFER


def _left_in_groups() -> Iterator[float]:
    for cap, statistics, in_use in _capped_groups():
        yield cap - _count(statistics, in_use)


@cache
def _capped_groups() -> list[tuple[int, Path, str]]:
    """Each one's cap, its statistics, and the name there of the memory that it cannot drop.

    They are among the process's own groups and their ancestors, in either version of the interface.
    """
    groups = []
    memberships = _PROCESS / "cgroup"
    for line in memberships.read_text().splitlines() if memberships.exists() else ():
        _, controllers, name = line.split(":", 2)
        if not controllers:
            root, cap_file, in_use = _GROUPS, "memory.max", "anon"
        elif "memory" in controllers.split(","):
            root, cap_file, in_use = _GROUPS / "memory", "memory.limit_in_bytes", "total_rss"
        else:
            continue
        own = Path(name.lstrip("/"))
        for folder in (root / part for part in (own, *own.parents)):
            if (cap := _cap_in(folder / cap_file)) < _NO_CAP:
                groups.append((cap, folder / "memory.stat", in_use))
    return groups


def _cap_in(path: Path) -> int:
    try:
        return int(path.read_text())
    except (OSError, ValueError):  # A container shows only some of the groups; no cap is "max".
        return _NO_CAP


def _count(path: Path, name: str) -> int:
    """The number after `name`, in a file with a name and a number on each line."""
    lines = map(str.split, path.read_text(errors="replace").splitlines())
    return int({words[0]: words[1] for words in lines if len(words) > 1}[name])
