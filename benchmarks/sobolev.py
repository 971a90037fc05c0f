"""The constants over H¹."""

from harness import command

TRIANGLE = "--element triangle --vertices 0,0;3,1;1/2,2 --digits 10"

if __name__ == "__main__":
    lines = [f"{x} {TRIANGLE}" for x in ("poincare", "friedrichs", "crouzeix-raviart", "steklov")]
    lines += [f"{x} --element tet --digits 6" for x in ("poincare", "crouzeix-raviart")]
    for line in lines:
        print(f"{line}: {command(f'constant {line}', 3)}", flush=True)
