"""The recorded answers that were wrong, each with the right one. To correct them is no break."""

from typing import Any, NamedTuple

FIRST, SECOND = ("9d2d426",), ("ba1f7f5",)
BOTH = FIRST + SECOND


class Correction(NamedTuple):
    """`answer` replaces the record of `step`; without a step, of the one that names the case."""

    releases: tuple[str, ...]
    case: str
    answer: Any
    reason: str
    step: str | None = None

    @property
    def place(self):
        return self.case, self.step or self.case.partition(": ")[2]


def _matrix(releases, name, rows, reason, file="matrix"):
    answer = {"matrix": [row.split() for row in rows.split(";")]}
    return Correction(releases, f"read: matrix: {name}", answer, reason, f"read_matrix({file!r})")


def _aspect_of(name, aspect):
    answer = {"exit code": 1, "json": {"rows": [{"aspect": aspect, "ok": False}]}}
    reason = "The file states an aspect, yet its value was checked on the square."
    return Correction(FIRST, f"read: results: {name}", answer, reason, "$ check r.csv --json")


_FAILED_REPORT = "A report with a wrong row was true, so `assert check(...)` could not fail."
_TRIPLETS = "The heading names rows, columns and values, yet the list was read as a table."
_FACTOR = "The factor before the matrix was skipped as a heading."

CORRECTIONS = [
    Correction(
        SECOND,
        'call: math.ceil(constant("nitsche", "square", 3, vertices="0,0;1,1", digits=6) ** 2)',
        12,
        "The square is exactly 12; the ceiling was that of the midpoint.",
    ),
    Correction(
        BOTH,
        "call: math.ceil(eig([[6 + Fraction(1, 10**25)]], digits=40))",
        7,
        "The ceiling was that of the nearest float.",
    ),
    Correction(BOTH, "call: eig([[1, -1], [-1, 1]], index=1) == 0", True, "It is exactly 0."),
    Correction(BOTH, "call: bool(eig([[1, -1], [-1, 1]], index=1))", False, "It is exactly 0."),
    Correction(BOTH, 'call: certify("A5", 7, 8) == math.inf', True, "It is infinite."),
    Correction(
        BOTH,
        "call: bool(eig([[1, 1], [1, -1]], digits=3) < sympy.Rational(1412, 1000))",
        False,
        "√2 exceeds 1.412; sympy compared the rounded value.",
    ),
    Correction(
        SECOND,
        'call: check([{"problem": "B4", "p": 4, "q": 8, "r": 16, "value": 1.0346}], rtol=1e-13)'
        ".failed",
        1,
        "A float has no written digits, so it cannot pass by rounding.",
    ),
    Correction(
        SECOND,
        'call: check([{"problem": "A2", "p": 4, "q": 8, "r": 16, "S": 1.012039362785}]).to_dict()',
        {
            "rows": [{"claimed": "1.012039362785", "ok": True, "correct_digits": 14}],
            "failed": 0,
        },
        "A float has no written digits, so the count of correct ones does not stop at them.",
    ),
    Correction(
        SECOND,
        'call: data_in(tabulate([["1.5", "2.5"], ["1.5", "3.5"]], ["a", "b"], "latex", bare=True))',
        {"decimals": ["1.5", "2.5", "1.5", "3.5"]},
        "A repeated value in the first column was left blank.",
    ),
    Correction(
        BOTH,
        'command: write_mesh(Mesh.grid([0, 100], [0, 1]), "flat.json")',
        False,
        "A patch of 100:1 rectangles was given the constant of squares, which is too small.",
        '"1.040903040" in str(command("patches flat.json -p 2 -q 4 -r 8"))',
    ),
    Correction(
        FIRST,
        r'command: Path("r.csv").write_text("problem,p,q,r,value\nA2,4,8,16,1.0120393627915\n'
        r'B1,4,8,16,1.0294\nA2,4,8,16,1.024223671826313\nC,4,8,16,-\n")',
        False,
        _FAILED_REPORT,
        'bool(check("r.csv"))',
    ),
    Correction(
        FIRST,
        r'pickle: Path("r.csv").write_text("problem,p,q,r,value\nA2,4,8,16,1.0120\n'
        r'B1,4,8,16,1.0294\nC,4,8,16,-\n") and check("r.csv")',
        False,
        _FAILED_REPORT,
        "bool(x)",
    ),
    Correction(
        SECOND,
        "read: mesh: holes are used and other keys are named 1",
        {"raises": {"is a": {"InputError": True}}},
        "The file asks for a slit, and the domain without it was given.",
        "[list(each) for each in read_mesh('m.json').elements]",
    ),
    _aspect_of("the field aspect_ratio", "7"),
    _aspect_of("a title that gives the aspect", "4"),
    _matrix(
        SECOND,
        "a table headed i, j, v",
        "1 1 1; 1 2 2; 1 2 3",
        "It is a symmetric table, as the first release read it, and was taken for triplets.",
        "ijv.csv",
    ),
    _matrix(FIRST, "a table headed row, col, value", "1 5; 5 0", _TRIPLETS, "a.csv"),
    _matrix(FIRST, "forms of a symmetric matrix 3", "2 -1; -1 3", _TRIPLETS),
    _matrix(FIRST, "a comment is a heading only if it names the value 1", "0 1; 1 2", _TRIPLETS),
    _matrix(FIRST, "factors are applied 4", "1/3 1/6; 5/6 1/2", _FACTOR),
    _matrix(FIRST, "factors are applied 5", "1/500 1/1000; 1/200 3/1000", _FACTOR),
    _matrix(FIRST, "transposes are applied 4", "2 5; 1 3", "The transpose was passed over."),
]
