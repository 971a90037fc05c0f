"""Lists of degrees and of edges mean what they say, or are refused."""

import numpy as np
import pandas as pd
import pytest

import exactsat
from exactsat import InputError
from exactsat.messages import Remark
from exactsat.saturation.lists import read_degrees
from exactsat.saturation.problems import read_problem


@pytest.mark.parametrize("degrees", [b"48", pd.DataFrame([[4, 8]])])
def test_degrees_that_would_be_misread(degrees):
    with pytest.raises(InputError, match="flat list"):
        read_degrees(degrees)


@pytest.mark.parametrize("degrees", [np.array(4), np.int8(4), pd.Series([4]), "004,004"])
def test_degrees_from_other_libraries(degrees):
    assert read_degrees(degrees) == [4]


def test_flags_are_not_taken_for_edges():
    with pytest.raises(InputError, match="list the Dirichlet edges"):
        read_problem("A", {"e1": True, "e2": False})
    with pytest.warns(UserWarning, match="names an edge twice"):
        assert read_problem("A", [1, 1, 1, 1]).name == "A1"


@pytest.mark.parametrize(("text", "degrees"), [("1,002", [1, 2]), ("4, 1,024", [4, 1, 24])])
def test_commas_split_even_where_they_could_group_thousands(text, degrees):
    with pytest.warns(Remark, match="do not group thousands"):
        assert read_degrees(text) == degrees


@pytest.mark.parametrize(
    "call",
    [
        lambda: exactsat.table(problems={"B4": [4, 8]}, p=1, q=3),
        lambda: exactsat.table(problems="B4", p={1: 5}, q=3),
        lambda: exactsat.table(problems="B4", p=1, q={"p+2": [4]}),
        lambda: exactsat.table(problems="B4", p=1, q=3, r={"2q": 7}),
        lambda: exactsat.min_q(1, 2, problems={"B4": 1.5}),
        lambda: exactsat.eigs([[1]], indices={1: "least"}),
        lambda: exactsat.certify_patches(0, 2, types={exactsat.mesh.patch_types()[-1]: 4}),
        lambda: exactsat.mesh.Mesh.grid({0: "left", 1: "right"}, [0, 1]),
    ],
)
def test_the_values_of_a_dictionary_are_not_dropped_in_silence(call):
    with pytest.warns(Remark, match="its values are left out"):
        call()


@pytest.mark.filterwarnings("error")
def test_a_dictionary_without_values_is_a_list():
    assert read_degrees(dict.fromkeys([4, 2, 4])) == [4, 2]
