"""Pencils from a real code: fixed unknowns, blurred kernels, rounded entries and `after`."""

import json
import pickle

import numpy as np
import pytest
import skfem
from scipy import linalg, sparse

import exactsat
from exactsat import InputError, eig, eigs, eigs_above
from exactsat.messages import heard_by
from tests.linalg.pencils import assembled


def heard(function, *arguments, **settings):
    remarks = []
    with heard_by(remarks.append):
        return function(*arguments, **settings), " ".join(remarks)


def with_ones(matrix, fixed):
    is_free = ~np.isin(np.arange(matrix.shape[0]), fixed)
    keep = sparse.diags(1.0 * is_free)
    return keep @ matrix @ keep + sparse.diags(1.0 * ~is_free)


def with_penalty(matrix, fixed):
    matrix = matrix.tolil()
    matrix[fixed, fixed] = 1e30
    return matrix


WAYS_TO_FIX = {
    "enforce": lambda k, m, fixed: skfem.enforce(k, m, D=fixed),
    "rows of A alone": lambda k, m, fixed: (skfem.enforce(k, D=fixed), m),
    "ones on both": lambda k, m, fixed: (with_ones(k, fixed), with_ones(m, fixed)),
    "ones in A alone": lambda k, m, fixed: (with_ones(k, fixed), m),
    "penalize": lambda k, m, fixed: skfem.penalize(k, m, D=fixed),
    "a one from each cell": lambda k, m, fixed: [
        with_ones(x, fixed) + sparse.diags(np.isin(range(x.shape[0]), fixed[::3]) * 1.0)
        for x in (k, m)
    ],
    "1e30": lambda k, m, fixed: (with_penalty(k, fixed), m),
}


@pytest.mark.parametrize("cells", [2, 5, 16])
@pytest.mark.parametrize("way", WAYS_TO_FIX)
def test_auto_drops_just_the_boundary(way, cells):
    k, m, fixed = assembled.membrane(cells)
    a, b = WAYS_TO_FIX[way](k, m, fixed)
    free = np.setdiff1d(np.arange(k.shape[0]), fixed)
    expected = eig(k[free][:, free], m[free][:, free], index=1, symmetrize=True)
    (found,), remarks = heard(eigs, a, b, indices=1, drop="auto", symmetrize=True, vectors=True)
    assert found.dropped == tuple(fixed + 1)
    assert (found.value, found.size) == (expected.value, len(free))
    assert not found.vector[fixed].any()
    assert found.vector[free].all()
    assert not remarks or cells == 2


@pytest.mark.parametrize("way", WAYS_TO_FIX)
def test_fixed_rows_are_pointed_out(way):
    a, b = WAYS_TO_FIX[way](*assembled.membrane(4))
    try:
        words = heard(eig, a, b, index=1)[1]
    except InputError as refusal:
        words = str(refusal)
    assert "look fixed by a boundary condition; --drop auto" in words


@pytest.mark.parametrize(
    "matrix",
    [
        [[0.123456789123456]],
        np.eye(3),
        [[2, 1, 0], [1, 2, 0], [0, 0, 5]],
        [[0.1, 2.5], [2.5, 1.0001]],
    ],
)
def test_plain_matrices_get_no_remark(matrix):
    assert not heard(eig, matrix)[1]


def test_a_list_names_unknowns_of_a_complex_pencil_too(route):
    a = [[2, 9, 1j], [0, 7, 0], [-1j, 9, 2]]
    assert [str(x) for x in eigs(a, indices="1-2", digits=3, drop=[2])] == ["1.00", "3.00"]
    assert eig(a, drop="auto").dropped == (2,)


def test_refusals_name_the_users_own_rows():
    with pytest.raises(InputError, match=r"entries \(3, 2\) and \(2, 3\)"):
        eig([[1, 0, 0], [0, 2, 1], [0, 3, 2]], drop=1)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"drop": 0}, "counted from 1"),
        ({"drop": "3"}, "counted from 1"),
        ({"drop": np.array([True, False])}, "counted from 1"),
        ({"drop": "1-2"}, "no unknown would be left"),
        ({"drop": 1, "index": 2}, "index"),
        ({"deflate": 0}, "tolerance"),
        ({"deflate": 1}, "tolerance"),
        ({"after": 3}, "0 eigenvalues are above"),
        ({"after": 1, "index": -2}, "1 eigenvalue is above"),
    ],
)
def test_slips_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        eig([[2, 1], [1, 2]], **settings)


def test_an_empty_list_drops_nothing_and_says_so():
    assert eig([[2, 1], [1, 2]], drop=[]).to_dict()["dropped"] == []
    assert "dropped" not in eig([[2, 1], [1, 2]]).to_dict()
    assert eigs_above([[2, 1], [1, 2]], above=1.5, drop=1).to_dict()["dropped"] == [1]


def triangle(seed):
    shifts = np.random.default_rng(seed).integers(-20, 21, (3, 2))
    return (np.array([[0, 0], [100, 0], [30, 90]]) + shifts) / 100


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(10))
def test_deflated_nitsche_pencils_agree_with_the_constant(seed, degree):
    a, b = assembled.nitsche(triangle(seed), degree)
    found, remarks = heard(eig, a, b, symmetrize=True, deflate=1e-12)
    vertices = ";".join(f"{x},{y}" for x, y in triangle(seed))
    constant = exactsat.constant("nitsche", "triangle", degree, vertices=vertices, digits=15)
    assert float(found) == pytest.approx(float(constant) ** 2, rel=1e-11)
    assert (len(found.dropped), remarks) == (1, "")
    try:
        words = heard(eig, a, b, symmetrize=True)[1]
    except InputError as refusal:
        words = str(refusal)
    assert "--deflate 1e-12" in words
    assert "swap" not in words


@pytest.mark.parametrize("copies", [1, 12])
def test_a_large_shared_kernel_is_deflated(copies):
    k = assembled.membrane(15 if copies == 1 else 4)[0]
    a, b = (sparse.block_diag([x] * copies) for x in (0.1 * k @ k, k / 3))
    found = eig(a, b, symmetrize=True, deflate="1e-12", digits=12)
    assert len(found.dropped) == copies
    assert float(found) == pytest.approx(0.3 * linalg.eigvalsh(k.toarray())[-1])


def test_after_counts_from_the_first_eigenvalue_above(route):
    a, b = assembled.maxwell(assembled.square(4, 0.2))
    expected = linalg.eigvalsh(a.toarray(), b.toarray())
    found = eigs(a, b, indices="1-2,-1", after=1e-6, symmetrize=True)
    assert [x.index for x in found] == [10, 11, -1]
    assert list(map(float, found)) == pytest.approx(expected[[9, 10, -1]])
    assert eig(a, b, after=1e-6, symmetrize=True).index == 10


def test_after_is_strict():
    assert eig([[2, 1], [1, 2]], after=1).index == 2


@pytest.mark.parametrize("corner", [0, -1e-10, -1e-17])
def test_saddle_points_stay_on_the_sparse_route(corner, sparse_route):
    a, b = (x.toarray() for x in assembled.inf_sup(4, corner))
    n = np.flatnonzero(b.diagonal())[0]
    schur = a[n:, n:] - a[n:, :n] @ np.linalg.solve(a[:n, :n], a[:n, n:])
    expected = linalg.eigvalsh(schur, b[n:, n:])[-2]
    assert float(eig(a, b, index=-2, symmetrize=True)) == pytest.approx(expected)


ROUNDINGS = {
    "six digits": lambda x: float(f"{x:.6g}"),
    "four places": lambda x: float(f"{x:.4f}"),
    "12 digits": lambda x: float(f"{x:.11e}"),
    "single precision": lambda x: float(np.float32(x)),
}


@pytest.mark.parametrize("words", ROUNDINGS)
def test_the_estimate_covers_what_rounding_did(words):
    exact = sparse.diags([-2 / 3, 4 / 3, -2 / 3], [-1, 0, 1], (40, 40)).toarray()
    rounded = np.vectorize(ROUNDINGS[words])(exact)
    found, remark = heard(eig, rounded, index=1)
    truth, silence = heard(eig, exact, index=1)
    assert f"entries of A seem rounded to {words}" in remark
    assert not silence
    estimate, moved = float(remark.split()[-1]), abs(float(found) - float(truth))
    assert moved <= estimate <= 10 * abs(rounded - exact).max()


def test_the_command_its_tables_and_check_agree_on_what_was_dropped(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, matrix in zip("KM", WAYS_TO_FIX["enforce"](*assembled.membrane(3)), strict=True):
        sparse.save_npz(name, matrix)
    line = "eig K.npz M.npz --symmetrize --drop auto --digits 8 --index 1-2"
    records = json.loads(run(line, "--json", "--round", "up").stdout)
    assert [len(record["dropped"]) for record in records] == [12, 12]
    assert "B is singular" not in run(line).stdout
    for name in ("modes.tex", "modes.json", "modes.md", "modes.txt"):
        assert run(line, "--after", 60, "-o", name).code == 0
        assert run("check", name).code == 0
    table = "table --of eigenvalue --set A=K.npz --set B=M.npz --set symmetrize=true --digits 8"
    tabled = run(table, "--set", "drop=auto", "--set", "index=1", "--round", "up").stdout
    assert records[0]["value"] in tabled
    assert "{eigenvalue,K.npz,M.npz,True,auto,2}" in run(line, "--format", "macros").stdout
    assert run(line, "--certificates", "proofs").code == 0
    assert run("verify proofs").code == 0
    assert run(line[: -len(" --index 1-2")], "--above", 1, "--after", 0).code == 2


def test_results_pickle_with_what_was_dropped():
    assert pickle.loads(pickle.dumps(eig([[2, 1], [1, 2]], drop=1))).dropped == (1,)


def test_auto_takes_fixed_rows_with_and_without_mass():
    a = linalg.block_diag(np.eye(2), [[2, -1], [-1, 2]])
    b = linalg.block_diag(0, [[2, 1, 0], [1, 4, 1], [0, 1, 4]])
    assert eig(a, b, drop="auto").dropped == (1, 2)
    assert eig(b, a, drop="auto").dropped == (1, 2)


def test_bubbles_are_not_taken_for_fixed_rows():
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, 9)), skfem.ElementLineMini())
    k, m = (form.assemble(basis).toarray() for form in (assembled.laplace, assembled.mass))
    k[abs(k) < 1e-12] = 0
    fixed = basis.get_dofs().all()
    free = basis.complement_dofs(fixed)
    assert not heard(eig, k[free][:, free], m[free][:, free], symmetrize=True)[1]
    found, remark = heard(eig, *(with_ones(x, fixed) for x in (k, m)), symmetrize=True, drop="auto")
    assert found.dropped == tuple(sorted(fixed + 1))
    assert "keeps 8 unknowns" in remark


def test_units_are_no_kernel():
    scales = np.array([1, 1e-5, 1e-5, 1e-5, 1, 1])
    a, b = (
        np.float32(
            sparse.diags([x, 2.1, x], [-1, 0, 1], (6, 6)).toarray() * np.outer(scales, scales)
        )
        for x in (-1.0, 1 / 3)
    )
    assert "deflate" not in heard(eig, a, b)[1]
    assert eig(a, b, deflate=1e-12).dropped == ()


def test_beside_penalties_the_free_unknowns_are_no_kernel():
    k, m, fixed = assembled.membrane(3)
    a, b = (with_penalty(x, fixed) for x in (k, m))
    found, remark = heard(eig, a, b, symmetrize=True, deflate=1e-12)
    assert found.dropped == ()
    assert "--drop auto" in remark


def test_a_constant_in_the_basis_is_deflated():
    a, b = (linalg.block_diag(noise, [[2, 1], [1, x]]) for noise, x in ((3e-31, 5), (1e-33, 2)))
    assert "--deflate 1e-12" in heard(eig, a, b)[1]
    assert eig(a, b, deflate=1e-12).dropped == (1,)


def test_few_places_in_a_mass_matrix_are_pointed_out():
    k, m, _ = assembled.membrane(8)
    remark = heard(eig, k, np.round(m.toarray(), 4), index=2, symmetrize=True)[1]
    assert "entries of B seem rounded to four places" in remark


def test_after_zero_says_that_it_is_still_in_the_kernel():
    a, b = assembled.maxwell(assembled.square(4, 0.2))
    assert "a larger --after" in heard(eig, a, b, after=0, symmetrize=True)[1]
    assert not heard(eig, a, b, after=1e-6, symmetrize=True)[1]


@pytest.mark.parametrize(
    ("matrix", "settings", "words"),
    [
        ([[1.23457, 0.345679], [0.345679, 2.71828]], {}, "seem rounded"),
        ([[1, 0], [0, 1e-17]], {"after": 0}, "a larger --after"),
    ],
)
def test_a_hint_is_a_warning_at_the_users_own_line(matrix, settings, words):
    with pytest.warns(UserWarning, match=words) as remarks:
        eig(matrix, **settings)
    assert {remark.filename for remark in remarks} == {__file__}
