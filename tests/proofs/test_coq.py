"""The Coq development: its page, its values against the package, and that its audit can fail."""

import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from exactsat.saturation.problems import read_problem
from exactsat.saturation.robustness import theorems
from proofs import coq_build
from proofs.chain_picture import draw_chain
from proofs.coq_build import SOURCES, Rejected
from proofs.ledger import COQ

PAGE = (Path(__file__).parents[2] / "docs" / "proofs" / "coq.md").read_text("utf-8")
VALUES = (SOURCES / "Values.v").read_text("utf-8")


@pytest.mark.parametrize("name", ["Statement.v", "StatementSharp.v"])
def test_the_page_shows_the_statement_whole(name):
    shown = "\n".join(re.findall(r"(?s)```coq\n(.*?)```", PAGE))
    assert " ".join((SOURCES / name).read_text("utf-8").split()) in " ".join(shown.split())


def test_bound_reproduces_the_values_that_coq_proves():
    ks = re.findall(r"K (\d+) (\d+) = (\d+) / (\d+)", VALUES)
    phis = re.findall(r"Phi (\d+) 0 (\d+) = (\d+) / (\d+)", VALUES)
    assert (len(ks), len(phis)) == (5, 4)
    for p, g, *value in (map(int, row) for row in ks):
        found = theorems.upper_square_by_fortin(read_problem("A2"), p, p + 2 * g, Fraction(1))
        assert found == Fraction(*value)
    for omega, b, *value in (map(int, row) for row in phis):
        assert theorems._enclose_phi(Fraction(omega), Fraction(b)) == Fraction(*value)


def test_the_ledger_names_only_audited_theorems():
    audit = (SOURCES / "Audit.v").read_text("utf-8")
    assert all(name in audit for names in COQ.values() for name in names)


def test_the_audit_can_fail(tmp_path):
    report = "Axioms:\nClassical_Prop.classic : forall P : Prop,\n  P \\/ ~ P\n"
    coq_build.require_known_axioms(report)
    for false in ("", report + "Main.lemma : False\n"):
        with pytest.raises(Rejected):
            coq_build.require_known_axioms(false)
    (tmp_path / "A.v").write_text("Lemma a : False. Admitted.")
    with pytest.raises(Rejected, match="Admitted"):
        coq_build.build(tmp_path, tmp_path / "build")


@pytest.mark.slow
def test_a_false_constant_does_not_compile(tmp_path):
    if not coq_build.has_coq():
        pytest.skip("Coq is missing")
    statement = shutil.copytree(SOURCES, tmp_path / "coq") / "Statement.v"
    true = statement.read_text("utf-8")
    assert "(5 + 3 / lambda) / 4" in true
    statement.write_text(true.replace("(5 + 3 / lambda) / 4", "5 / 4"), "utf-8")
    # The last line of the statement is all that changed, so it is the last step that fails.
    project = statement.with_name("_CoqProject")
    first_part = project.read_text("utf-8").partition("# The constant of Theorem 1")[0]
    project.write_text(re.sub(r"Audit\.v|Examples\.v", "", first_part), "utf-8")
    with pytest.raises(Rejected, match=r"Main\.v"):
        coq_build.build(statement.parent, tmp_path / "build")


@pytest.mark.slow
def test_the_chain_can_be_drawn(tmp_path):
    draw_chain(tmp_path / "chain.svg")
    assert "the box" in (tmp_path / "chain.svg").read_text(encoding="utf-8")
