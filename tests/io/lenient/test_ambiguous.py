"""Files in which a wrong row could slip through unread."""

import pytest

HEADER, GOOD = "problem,p,q,r,value", "A2,4,8,16,1.0120"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"problem,p,q,r,S\nA2,4,8,16,9.999\n{HEADER}\n{GOOD}\n", 2),
        ("1,2,4,8,16: 9.999\n1 2 4 8 16: 1.024223671826313\n", 1),
        (f"{HEADER}\nA2,4,8,16,9.999\n1 2 4 8 16: 1.024223671826313\n", 2),
        (f"{HEADER},note\nA2,4,8,8,1,7320\n", 2),
        (f"{HEADER},digits,lower,upper\n{GOOD}\nA2,4,8,16,,5,nan,nan\n", 3),
        (f'{HEADER},note\n{GOOD},"5 inch\nA2,4,8,16,9.999,x\n{GOOD},3"\n', 2),
        (
            '{"config":{"aspect":4},"rows":[{"problem":"C","p":1,"q":2,"r":2,"value":1}]}',
            1,
        ),
    ],
)
def test_refused_with_the_line(run, tmp_path, text, line):
    (tmp_path / "results").write_text(text)
    code, _, message = run("check", tmp_path / "results")
    assert code == 2 and f"line {line}:" in message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Results, problem, p, q, r, value\nproblem;p;q;r;value\nA2;4;8;16;1,0120\n", 0),
        (f"{HEADER},digits,lower,upper\nA2,4,8,16,1.0,1,1.01,1.4\n", 1),
    ],
)
def test_titles_and_enclosures_do_not_mislead(run, tmp_path, text, code):
    (tmp_path / "results").write_text(text)
    assert run("check", tmp_path / "results").code == code
