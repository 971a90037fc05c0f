"""Whole Gram matrices, and the worst load beside `certify`, as whole processes."""

from harness import script

CALLS = [
    'gram("A2", 16, 64, digits=50)',
    'gram("A2", 16, "inf", digits=30)',
    'gram("B4", 128, 512, digits=30)',
    *(
        f"{function}({cell})"
        for cell in ('"A2", 32, 64, "inf"', '"A2", 128, 256', '"B4", 256, 512')
        for function in ("certify", "worst_load")
    ),
]
for call in CALLS:
    print(f"{call}: {script(f'import exactsat; exactsat.{call}', repeats=3)}", flush=True)
