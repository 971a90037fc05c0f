"""The guaranteed factor: against its definition, the patch constants, and real steps."""

import json
import math
import random
from fractions import Fraction as F

import pytest
from flint import fmpq_poly

import exactsat
from exactsat import InputError, afem, contraction
from exactsat.arithmetic.rules import Rule
from exactsat.mesh import Mesh, patch_types
from exactsat.saturation.robustness import patch_bound
from exactsat.saturation.robustness.growth import RuleForm, prove_growth
from exactsat.saturation.robustness.spans import Span
from tests.marks import slow


@pytest.mark.parametrize(
    ("ends", "mu", "gammas"),
    [
        ((4, 5), 1, [F(1, 20), F(1, 4), F(20, 9), F(23, 40)]),
        ((6, 5), 2, [F(1, 20), F(1, 6), F(40, 9), F(23, 80)]),
    ],
)
def test_the_gammas_at_degree_two(ends, mu, gammas):
    assert patch_bound.enclose_gammas([fmpq_poly([n]) for n in ends], mu, Span(2, 2)) == gammas


@pytest.mark.parametrize("mu", [1, 2])
@pytest.mark.parametrize(
    "rule", ["2p", "p+max(2,ceil(p/7))", "p^2", "ceil(5p/4)+3", "max(p+1,2p-90)", "p+ceil(p/300)"]
)
def test_the_supremum_lies_above_each_degree(rule, mu):
    form = RuleForm(Rule.parse(rule, "q", ["p"]))
    rho = patch_bound.enclose_patch_constant(form, prove_growth(form, 2, 1).spans, 1, mu, 2)
    degrees = [*range(2, 18), 90, 91, 92, 93, 300, 599, 600, 601, 10**5, 10**5 + 1]
    largest = max(patch_bound.squared_constant_at(p, form.q_at(p) + 1, mu, 2) for p in degrees)
    assert largest <= rho**2 < 30 * largest


def test_the_command_and_the_function_agree(run):
    outcome = run("contraction -q 2p --theta 1 --json")
    found = contraction(q="2p", theta=1)
    assert (outcome.code, json.loads(outcome.stdout)) == (0, found.to_dict())
    assert F("0.9887") < found.alpha <= F("0.9888")
    assert found.growth == 464 * F(7, 2) ** 2


@pytest.mark.parametrize(
    ("delta", "words"), [("0", "each element's degree"), ("0.01", "does not enforce")]
)
def test_the_command_names_its_hypothesis_on_the_load(run, delta, words):
    assert words in run(f"contraction -q 2p --oscillation {delta}").stdout


def test_the_factor_follows_the_formula():
    mesh = Mesh.grid([0, 3, 4], [0, 2])
    found = contraction(mesh, q="2p", theta=0.8, oscillation="1/100")
    assert (found.mesh_class, found.aspect) == ("no-reentrant", 2)
    gain = 0.8 / (2 * float(found.patch_constant)) - 0.02
    assert 1 - found.alpha == pytest.approx(1 - math.sqrt(1 - gain**2 / (8.4 * 1.02**2)), rel=1e-3)


def test_the_classes():
    meshes = ["square", "lshape", afem.lshape().refine([0]), None]
    classes = [contraction(mesh, q="p+4").mesh_class for mesh in meshes]
    assert classes == ["no-reentrant", "regular", "all", "all"]


@pytest.mark.parametrize(
    ("arguments", "code", "bounded", "reason"),
    [
        ("-q p+4", 0, False, "near 1"),
        ("-q p", 3, None, "q(p) >= p + 1"),
        ("-q 'max(2p-40,min(2p,30))'", 3, None, "at p = 30"),
        ("-q 2p --oscillation 0.08", 3, None, "below 0.0753"),
    ],
)
def test_no_factor_is_claimed(run, arguments, code, bounded, reason):
    outcome = run(f"contraction {arguments} --json")
    found = json.loads(outcome.stdout)
    assert (outcome.code, found["bounded"], found["alpha"]) == (code, bounded, None)
    assert reason in found["reason"]


@pytest.mark.parametrize(
    "bad", [{"theta": 0}, {"oscillation": -1}, {"indicator": "jump"}, {"q": abs}, {"q": "3p/2"}]
)
def test_bad_requests(bad):
    with pytest.raises(InputError):
        contraction(**bad)


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 14))])
def test_no_step_is_worse_than_its_guarantee(seed):
    rng = random.Random(seed)
    mesh = rng.choice([afem.lshape(), Mesh.grid([0, 1, 2], [0, 1]), Mesh.grid([0, 1, 3], [0, 2])])
    for _ in range(3):
        mesh = mesh.refine([rng.randrange(len(mesh))])
    mesh = mesh.with_degrees([rng.randint(1, 2) for _ in mesh.elements])
    step = {"q": rng.choice(["2p", "p+max(2,ceil(p/7))"]), "theta": rng.choice([0.1, 0.5, 1])}
    history = afem.adapt(mesh, rng.choice(["1", "x-y", "1+x*y"]), steps=1 + (seed > 1), **step)
    alpha = contraction(mesh, **step).alpha
    assert max(later.contraction.lower for later in history.steps[1:]) <= alpha


def test_patches_give_the_bound_for_all_degrees(run):
    small = [patch_types()[i] for i in (0, 6)]
    by_rule = exactsat.certify_patches(2, "2p", types=small, digits=3, jobs=1)
    assert by_rule[0].upper < by_rule[0].all_degrees <= F("1.77") < by_rule[1].all_degrees
    assert by_rule[1].all_degrees <= F("2.15")
    for q, has_one in [("2p", True), ("4", False), ("p+2", False), ("3p/2+1", False)]:
        (entry,) = json.loads(run(f"patches square -p 2 -q {q} --digits 3 --json").stdout)
        assert (entry["all_degrees"] is not None) == has_one


def test_a_stretched_patch_pays_its_stretch():
    (square,), (long,) = (patch_types(Mesh.grid([0, x], [0, 1])) for x in (1, 3))
    ratio = patch_bound.bound_for_all_degrees(long, "2p") / patch_bound.bound_for_all_degrees(
        square, "2p"
    )
    assert ratio == pytest.approx(3, rel=1e-3)


@pytest.mark.parametrize("name", ["x.csv", "x.json"])
def test_a_table_with_that_bound_reads_back(run, tmp_path, name):
    run(f"patches square -p 2 -q 2p -o {tmp_path / name}")
    assert run(f"check {tmp_path / name} --complete").code == 0
