"""Whatever the guessing readers accept is a promise to users, so they may hardly grow."""

from pathlib import Path

import exactsat.io.lenient

MOST_LINES = 5321


def test_the_guessing_readers_keep_their_size():
    files = Path(exactsat.io.lenient.__file__).parent.rglob("*.py")
    assert sum(file.read_bytes().count(b"\n") for file in files) <= MOST_LINES
