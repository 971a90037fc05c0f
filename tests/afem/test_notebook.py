"""What a notebook shows of a run, and where its warnings point."""

import pytest

from exactsat import afem


def test_only_an_estimate_is_called_one():
    proven, sampled = (afem.adapt(afem.square(2), f, steps=0) for f in ("1", lambda x, y: 1 + x))
    assert "estimates" not in proven.steps[0]._repr_markdown_()
    assert "estimates" in sampled.steps[0]._repr_markdown_()


def test_a_warning_from_a_decorated_function_names_the_users_line():
    with pytest.warns(UserWarning, match="zero") as caught:
        afem.solve(afem.square(2), lambda x, y: 0 * x)
    assert caught[0].filename == __file__
