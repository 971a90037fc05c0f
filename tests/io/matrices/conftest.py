import pytest

from exactsat import read_matrix


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("matrices") / "matrix"


@pytest.fixture(scope="module")
def read(path):
    def read_content(content, selector=""):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_matrix(f"{path}{selector}")

    return read_content
