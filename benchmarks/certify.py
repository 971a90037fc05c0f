"""`certify` against the paper's float64 recipe."""

from harness import command, script

ROUNDS = 3  # The machine's speed drifts, so the two sides take turns.


def compare(cell: tuple[str, int, int, int]) -> None:
    ours = command("certify {} -p {} -q {} -r {}".format(*cell), 15)
    baseline = script(
        "from exactsat.saturation.references.float64 import approx_coefficient\n"
        "from exactsat.saturation.cell import read_cell\n"
        f"print(approx_coefficient(read_cell(*{cell})))"
    )
    if abs(float(ours.output.split()[0]) - float(baseline.output)) > 1e-8:
        raise SystemExit(f"{cell}: {ours.output} against {baseline.output}")
    ratio = baseline.seconds / ours.seconds
    print(f"{cell}: proven {ours}; float64 {baseline}; {ratio:.0f} times faster", flush=True)


def main() -> None:
    for digits in (30, 1000):
        whole = command(f"certify A2 -p 4 -q 8 -r 16 --digits {digits}", 11)
        print(f"A2 (4, 8, 16), {digits} digits, whole process: {whole}")
    for cell in [("A2", 64, 128, 256), ("B1", 64, 128, 1024)]:
        for _ in range(ROUNDS):
            compare(cell)


if __name__ == "__main__":
    main()
