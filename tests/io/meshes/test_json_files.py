"""Rectangles and polygons in JSON."""

import json

import pytest

from exactsat import InputError, read_mesh
from exactsat.mesh import Mesh
from tests.mesh.samples import assert_same_domain, heard

SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]


@pytest.fixture
def read(tmp_path):
    def read_json(data, **options):
        (tmp_path / "m.json").write_text(json.dumps(data))
        return heard(read_mesh, tmp_path / "m.json", **options)

    return read_json


@pytest.mark.parametrize("name", ["m", "m.msh", "m.vtu", "m.dat"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be"])
def test_json_goes_by_its_content(tmp_path, name, encoding):
    (tmp_path / name).write_text(" \n" * 3000 + '{"elements": [[0, 0, 1, 1, 2]]}', encoding)
    assert read_mesh(tmp_path / name) == Mesh.grid([0, 1], [0, 1], 2)


@pytest.mark.parametrize(
    "data",
    [
        SQUARE,
        [[0, 0, 2, 2]],
        {"Vertices": SQUARE, "holes": None},
        {"format": "exactsat-mesh", "version": 1, "vertices": SQUARE},
    ],
)
def test_forms_of_a_square(read, data):
    assert read(data) == (Mesh.grid([0, 2], [0, 2]), "")


def test_holes_are_used_and_other_keys_are_named(read):
    mesh, remarks = read(
        {"vertices": SQUARE, "holes": [[[1, 1], [2, 1], [2, 2], [1, 2]]], "name": "L"}
    )
    assert_same_domain(mesh, [(0, 0, 2, 1), (0, 1, 1, 2)])
    assert "left out 'name'" in remarks


def test_misfits_are_cut_only_on_request(read):
    tee = [[0, 2, 3, 3], [1, 0, 2, 2]]
    assert_same_domain(read(tee, cut=True)[0], tee)
    with pytest.raises(InputError, match="hanging"):
        read(tee)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"vertices": SQUARE, "elements": [[0, 1, 2, 3]]}, "lists of nodes"),
        ({"nodes": SQUARE, "elements": [[0, 1, 2, 3]]}, "lists of nodes"),
        ({"vertices": SQUARE, "cells": [[0, 1, 2, 3]]}, "cells"),
        ({"vertices": SQUARE, "holes": SQUARE}, "out of place"),
        ({"vertices": [[*point, 0] for point in SQUARE]}, r"\['0', '0', '0'\] is out of place"),
        ([SQUARE], r"five numbers.*\['0', '2'\]\]$"),
        ({"vertices": SQUARE, "version": 2}, "version"),
    ],
)
def test_refusals(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
