"""`check` on tables that people typeset, and on what MATLAB, Julia, R and loggers print."""

import pytest

from exactsat.errors import InputError
from tests.io.lenient.samples import CELLS, ROWS, assert_reads, cells_of, checked_text


def lines(pattern, rows=ROWS):
    return "".join(pattern.format(*row, n=n) + "\n" for n, row in enumerate(rows, 1))


def tabular(body, columns="lccc"):
    return f"\\begin{{tabular}}{{{columns}}}\n{body}\n\\end{{tabular}}\n"


A2, B1 = "1.0409 & 1.0324 & 1.0120", "1.0536 & 1.0425 & 1.0295"
JULIA_ROW = "   {n} │ {:<8} {:>6} {:>6} {:>6}  {:.5f}"
JULIA_HEAD = """6×5 DataFrame
 Row │ problem  p      q      r      value
     │ String   Int64  Int64  Int64  Float64
─────┼───────────────────────────────────────
"""
PRINTS = {
    "MATLAB table": "T =\n\n  6×5 table\n\n    problem    p    q    r     value \n"
    "    _______    _    _    __    ______\n\n"
    + lines("    {{'{}'}}     {}    {}    {:>2}    {:.4f}"),
    "MATLAB strings": "    problem    p    q    r     S\n\n"
    + lines('     "{}"     {}    {}    {:>2}    {:.4f}'),
    "MATLAB cells": lines("    {{'{}'}}    {{[{}]}}    {{[{}]}}    {{[{:>2}]}}    {{[{:.4f}]}}"),
    "MATLAB writetable": "Var1,Var2,Var3,Var4,Var5\n" + lines("{},{},{},{},{}"),
    "Julia frame": JULIA_HEAD + lines(JULIA_ROW),
    "Julia PrettyTables": "┌─────┬───┐\n│ problem │ p │ q │ r │ value │\n"
    "│ String │ Int64 │ Int64 │ Int64 │ Float64 │\n├─────┼───┤\n"
    + lines("│ {} │ {} │ {} │ {} │ {:.5f} │")
    + "└─────┴───┘\n",
    "Julia writedlm": lines("{}\t{}\t{}\t{}\t{}"),
    "Julia matrix": "6×5 Matrix{Any}:\n" + lines(' "{}"  {}  {}  {:>2}  {:.5f}'),
    "Julia named tuples": "6-element Vector{@NamedTuple{problem::Symbol, p::Int64, "
    "q::Int64, r::Int64, S::Float64}}:\n"
    + lines(" (problem = :{}, p = {}, q = {}, r = {}, S = {})"),
    "Julia on one line": "["
    + lines('(problem = "{}", p = {}, q = {}, r = {}, S = {}),').replace("\n", " ")
    + "]",
    "R write.csv": '"","problem","p","q","r","value"\n' + lines('"{n}","{}",{},{},{},{}'),
    "R write.table": '"problem" "p" "q" "r" "value"\n' + lines('"{n}" "{}" {} {} {} {}'),
    "R with tabs": "problem\tp\tq\tr\tvalue\n" + lines("{n}\t{}\t{}\t{}\t{}\t{}"),
    "R tibble": "# A tibble: 6 × 5\n  problem     p     q     r value\n"
    "  <chr>   <dbl> <dbl> <dbl> <dbl>\n" + lines("{n} {:<7} {:>5} {:>5} {:>5} {:.4f}"),
    "tabs as padding": "problem\tp\tq\tr\tS\n" + lines("{}\t\t{}\t{}\t{}\t{}"),
    "headings of two words": "Problem  degree p  q   r  aspect ratio  Saturation coefficient\n"
    + lines("{}       {:>8}  {}  {:>2}             1  {}"),
    "logger": lines("2026-01-05 10:00:0{n},120 INFO run: problem={} p={} q={} r={} S={} time=0.2s"),
    "colons": lines("problem: {}, p: {}, q: {}, r: {}, value: {}"),
    "rules in a log": lines("{0}: p = {1}, q = p + {1}, r = 2*q, S = {4}"),
    "calls": lines("S({}, p={}, q={}, r={}) = {}"),
    "blocks": lines("problem = {}\np = {}\nq = {}\nr = {}\nvalue = {}\n"),
    "sections in a log": "== A2 ==\n"
    + lines("p={1} q={2} S={4}", ROWS[:3])
    + "Problem B1\n"
    + lines("p={1} q={2} S={4}", ROWS[3:]),
    "sections in comments": "p,q,r,S\n# problem = A2\n"
    + lines("{1},{2},{3},{4}", ROWS[:3])
    + "# B1\n"
    + lines("{1},{2},{3},{4}", ROWS[3:]),
    "titled tables": "Problem A2\np q S\n"
    + lines("{1} {2} {4}", ROWS[:3])
    + "\nProblem B1\np q S\n"
    + lines("{1} {2} {4}", ROWS[3:]),
    "joined files": "problem,p,q,S\n"
    + lines("{0},{1},{2},{4}", ROWS[:3])
    + "S,q,p,problem\n"
    + lines("{4},{2},{1},{0}", ROWS[3:]),
    "README": "# Results\n\nWe ran it, twice.\n\n| machine | cores |\n|---|---|\n| a | 2 |\n\n"
    "| **Problem** | $p$ | $q$ | $r$ | $S$ |\n|---|---|---|---|---|\n"
    + lines("| `{}` | {} | {} | {} | **{:.4f}** |")
    + "\nThat is all.\n",
    "JSON by problem": '{"q": "2p", "A2": {"p": [2, 3, 4], "S": [1.0409, 1.0324, 1.0120]},'
    '"B1": {"p": [2, 3, 4], "S": [1.0536, 1.0425, 1.0295]}}',
    "JSON with parameters": lines(
        '{{"params": {{"problem": "{}", "p": {}, "q": {}, "r": {}}}, "S": {}}}'
    ),
    "corner": "q = 2p\nproblem\\p;2;3;4\n"
    + f"A2;{A2}\nB1;{B1}".replace(" & ", ";").replace(".", ","),
    "aligned pivot": "q = 2p\n\n      p=2     p=3     p=4\n"
    + f"A2 {A2}\nB1 {B1}".replace(" & ", "  "),
    "unaligned pivot": "# q=2p\np A2 B1\n2 1.0409 1.0536\n3 1.0324 1.0425\n4 1.0120 1.0295",
}
TYPESET = {
    "siunitx": tabular(
        "\\toprule {Problem} & {$p$} & {$q$} & {$r$} & {$S_{p,q,r}$} \\\\ \\midrule\n"
        + lines(r"\textsc{{{}}} & {} & {} & {} & \num{{{:.4f}}} \\[2pt] % 1.5 & 2")
        + r"% A2 & 9 & 9 & 9 & 9.999 \\",
        "l*{3}{S[table-format=2.0]}S[table-format=1.4]",
    ),
    "rows alone": lines(r"{} & {} & {} & {} & ${:.4f}$ \\ \hline"),
    "band of p": tabular(
        r"\multirow{2}{*}{Problem} & \multicolumn{3}{c}{$p$ } \\ \cmidrule(lr){2-4} & 2 & 3 & 4 \\"
        rf"\multicolumn{{4}}{{l}}{{\emph{{$q = 2p$}}}} \\ $A_2$ & {A2} \\"
        rf" \rowcolor{{gray}} $B_1$ & {B1}"
    ),
    "rows of degrees": tabular(
        rf"$p$ & 2 & 3 & 4 \\ $q$ & 4 & 6 & 8 \\ \hline A2 & {A2} \\ B1 & {B1} \\"
    ),
    "the paper's style": r"\newcommand{\E}{\mathcal{E}}"
    + tabular(
        r"&& \multicolumn{2}{c}{$q(p) = 2p$} \\"
        r" && \multicolumn{2}{c}{$\overbrace{\hspace{4cm}}$} \\"
        r"& & $p=2$ & 3 & 4 & 5 \\ & $r$ & $q=4$ & 6 & 8 & 10 \\"
        rf"{{\small $S^{{(A)}}_{{\E_2, p, q, r}}$ }} & $2q$ & {A2} & --- \\\hline"
        rf"\multirow{{2}}{{*}}{{$S^{{(B)}}_{{\mathcal F_1, p, q, r}}$}} & $4q$ & --- & --- \\"
        rf" & $2q$ & {B1}"
    ),
    "label below": tabular(
        r"& $p$ & $q$ & $S$ \\ & 2 & 4 & 1.0409 \\ & 3 & 6 & 1.0324 \\"
        r" \multirow{-3}{*}{A2} & 4 & 8 & 1.0120 \\"
        r"& 2 & 4 & 1.0536 \\ & 3 & 6 & 1.0425 \\ \multirow{-3}{*}{B1} & 4 & 8 & 1.0295"
    ),
    "values beside errors": tabular(
        r"& & \multicolumn{2}{c}{A2} & \multicolumn{2}{c}{B1} \\"
        r" $p$ & $q$ & $S$ & error & $S$ & error \\"
        r"2 & 4 & 1.0409 & 0.1 & 1.0536 & 0.1 \\ 3 & 6 & 1.0324 & 0.1 & 1.0425$^*$ & 0.1 \\"
        r"4 & 8 & 1.0120 & 0.1 & $10.295\times10^{-1}$ & 0.1"
    ),
    "manuscript": r"\documentclass{article}\newcommand{\best}[1]{\textbf{#1}}\begin{document}"
    + "\nFor $r = 9q$ we see 50\\% more.\n\\begin{table}\\caption{Times}"
    + tabular(r"$p$ & dofs & seconds \\ 2 & 25 & 0.125")
    + "\\end{table}\n\\begin{table}[t]\n"
    + tabular(rf"$p$ & 2 & 3 & 4 \\ $S$ & {A2}")
    + "\\caption{Problem A2 with $q=2p$.}\\end{table}\n\\iffalse"
    + tabular(r"problem & p & q & r & value \\ A2 & 2 & 4 & 8 & 9.999")
    + "\\fi\n\\begin{table*}\\caption{For B1, $q = 2p$ and $r = 2q$}\\resizebox{3cm}{!}{"
    + tabular(r"$p$ & $S$ \\ 2 & \best{1.0536} \\ 3 & 1.042\,47 \\ 4 & 1.0295")
    + "}\\end{table*}\\end{document}",
}


@pytest.mark.parametrize("name", [*PRINTS, *TYPESET])
def test_layouts(name, tmp_path):
    assert_reads(tmp_path, (PRINTS | TYPESET)[name])


def test_a_matlab_matrix(tmp_path):
    text = "M =\n\n" + lines("    {1:.4f}    {2:.4f}   {3:7.4f}    {4:.4f}", ROWS[:3])
    assert_reads(tmp_path, text, CELLS[:3], problem="A2", columns="p,q,r,value")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (TYPESET["manuscript"], "a table is left out"),
        (TYPESET["manuscript"], "q = 2p is taken from line"),
        (TYPESET["values beside errors"], "ignored: error"),
        (TYPESET["rows alone"] + r"\vdots & \vdots & & & \vdots \\", "dots"),
        (TYPESET["siunitx"] + r"\input{more}", "not read: more"),
        (PRINTS["logger"], "time"),
        (PRINTS["Julia frame"] + "and 1.01234 for the next", "line 11"),
    ],
)
def test_what_is_left_out_is_said(text, said, tmp_path):
    report, remarks = checked_text(tmp_path, text)
    assert cells_of(report) == CELLS and said in remarks


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (JULIA_HEAD + lines(JULIA_ROW) + "  ⋮  │    ⋮       ⋮      ⋮      ⋮       ⋮", "leaves out"),
        (JULIA_HEAD + lines(JULIA_ROW) + "            2 columns omitted", "leaves out"),
        (PRINTS["R tibble"] + "# ℹ 14 more rows", "leaves out"),
        (PRINTS["MATLAB table"] + "      :       :    :    :       :", "leaves out"),
        (PRINTS["Julia named tuples"] + " ⋮\n", "leaves out"),
        ("   1.0e+02 *\n\n 0.0200 0.0400 0.0800 0.0104", "common factor"),
        (TYPESET["siunitx"].replace(r"\num{1.0409}", r"\sqrt{1.0409}"), "line 3: the value must"),
        (TYPESET["siunitx"].replace(r"\end{tabular}", ""), "never closed"),
        (TYPESET["the paper's style"].replace("& 6 &", "& 7 &"), "q = 2p contradicts q = 7"),
        (PRINTS["blocks"].replace("\n\n", "\naspect = 2\n"), "line 6: aspect may belong"),
        (PRINTS["README"] + "A2 2 4 8 9.999", "lacks the bars"),
        ("problem,p,q,r,value\nA2,2,4,8,1.0409\n,3,6,12,1.0324", "line 3: the problem is empty"),
    ],
    ids=lambda text: text[-30:],
)
def test_refusals(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        checked_text(tmp_path, text)
