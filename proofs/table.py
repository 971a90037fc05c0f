"""Table 1: its digits, and the trends that §6 reads from it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.io.check.paper import PaperValue, paper_values
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Cell
from exactsat.saturation.coefficient import Coefficient
from proofs.verdicts import Correction, Finding, Verdict

DIGITS = 10
TRENDS = {"p+4": "grows", "p+ceil(p/7)": "falls", "2p": "falls"}


def check_table(*, values: Sequence[PaperValue] | None = None) -> Finding:
    """Each value of the table is S rounded to the digits shown.

    Rounding is monotone, so S rounds as the two ends of its enclosure do, if they agree.
    """
    values = paper_values() if values is None else values
    truths = _certified(tuple(value.cell for value in values))
    wrong, undecided = {}, 0
    for cell, _, printed in values:
        figures = len(printed.replace(".", ""))
        low, high = (
            decimal_text(round_significant(Fraction(end), figures))
            for end in (truths[cell].lower, truths[cell].upper)
        )
        if low != high:
            undecided += 1
        elif low != printed:
            wrong[str(cell)] = low
    facts = {"values": len(values), "cells": len(truths), "wrong": len(wrong)}
    if wrong:
        listed = "; ".join(f"{cell} is {value}" for cell, value in wrong.items())
        summary = f"Not correctly rounded: {len(wrong)} of the {len(values)} values."
        return Finding(Verdict.REFUTED, summary, Correction(f"{listed}.", Verdict.PROVED), facts)
    if undecided:
        return Finding(Verdict.OPEN, f"{undecided} roundings are undecided.", facts=facts)
    summary = f"All {len(values)} values in the table's source are correctly rounded."
    return Finding(Verdict.PROVED, summary, facts=facts)


def check_table_trends(
    *, values: Sequence[PaperValue] | None = None, trends: Mapping[str, str] = TRENDS
) -> Finding:
    """Along each row of the table, S grows or falls strictly with p, as `trends` has it by rule.

    Neighbours are compared by their enclosures, since some agree in all printed digits.
    """
    values = paper_values() if values is None else values
    truths = _certified(tuple(value.cell for value in values))
    rows = defaultdict(list)
    for cell, rule, _ in sorted(values, key=lambda value: value.cell.p):
        rows[rule, cell.problem, cell.r // cell.q].append(truths[cell])
    steps = [(rule, *pair) for (rule, _, _), row in rows.items() for pair in pairwise(row)]
    undecided = 0
    for rule, before, after in steps:
        small, large = (before, after) if trends[rule] == "grows" else (after, before)
        if small.lower >= large.upper:
            summary = f"It is false that S {trends[rule]} for q = {rule}: {before!r}, {after!r}."
            return Finding(Verdict.REFUTED, summary, facts={"rule": rule, "p": after.p})
        undecided += small.upper >= large.lower
    facts = {"comparisons": len(steps)}
    if undecided:
        return Finding(Verdict.OPEN, f"{undecided} comparisons are undecided.", facts=facts)
    listed = ", ".join(f"{trend} for q = {rule}" for rule, trend in trends.items())
    return Finding(
        Verdict.PROVED,
        f"In all {len(steps)} steps from one tabulated p to the next, S strictly {listed}. "
        "This says nothing of other p, or of a limit.",
        facts=facts,
    )


@cache
def _certified(cells: tuple[Cell, ...]) -> dict[Cell, Coefficient]:
    return prove_all(cells, DIGITS, jobs=1)
