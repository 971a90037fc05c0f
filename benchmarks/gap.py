"""Large coefficients against a fast float64 program and, if one is given, another checkout.

python benchmarks/gap.py [FOLDER]
"""

import statistics
import sys
from contextlib import chdir
from pathlib import Path

from harness import command, script

HERE = Path(__file__).resolve().parent
ROUNDS = 3  # The machine's speed drifts, so the two sides take turns.
LINES = [
    "certify A2 -p 4 -q 8",
    "certify A2 -p 32 -q 64",
    "certify A2 -p 256 -q 512",
    "certify A2 -p 512 -q 1024",
    "certify A5 -p 512 -q 1024",
    "certify B1 -p 512 -q 1024",
    "certify A1 -p 96 -q 768",  # This and the next fall back.
    "certify A2 -p 96 -q 192 --aspect 1000",
    "certify A2 -p 124 -q 128 -r inf",
    "table --preset full --digits 30 --jobs 1",
]


def against_the_peer(p: int) -> None:
    peer = (
        f"import os, runpy, sys\nos.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        f"sys.argv[1:] = {[str(p * k) for k in (1, 2, 4)]}\n"
        f"runpy.run_path({str(HERE / 'float64_peer.py')!r}, run_name='__main__')"
    )
    runs = [(command(f"certify A2 -p {p} -q 2p"), script(peer)) for _ in range(ROUNDS)]
    runs.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
    ours, theirs = runs[ROUNDS // 2]
    if (error := abs(float(ours.output.split()[0]) - float(theirs.output))) > 1e-7:
        raise SystemExit(f"p = {p}: {ours.output} against {theirs.output}")
    ratio = ours.seconds / theirs.seconds
    print(f"p = {p}: proven {ours}; float64 {theirs}, off by {error:.0e}; {ratio:.1f}", flush=True)


def against_a_checkout(line: str, folder: str) -> None:
    ratios: list[float] = []
    for _ in range(ROUNDS):
        ours = command(line)
        with chdir(folder):
            theirs = command(line)
        if ours.output.split()[0] != theirs.output.split()[0]:
            raise SystemExit(f"{line}: {ours.output} against {theirs.output}")
        ratios.append(theirs.seconds / ours.seconds)
        if theirs.seconds > 20:
            break
    print(f"{line}: {ours} against {theirs}; {statistics.median(ratios):.2f} times", flush=True)


def main() -> None:
    for p in (64, 128, 256, 512):
        against_the_peer(p)
    print("A2 at p = 1000:", command("certify A2 -p 1000 -q 2p"), flush=True)
    for folder in sys.argv[1:]:
        for line in LINES:
            against_a_checkout(line, folder)


if __name__ == "__main__":
    main()
