"""The penalty that Nitsche's method needs on ever flatter triangles, beside a rule of thumb."""

import math
from fractions import Fraction

import matplotlib.pyplot as plt

import exactsat

heights = [Fraction(1, 2**k) for k in range(8)]

figure, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
for p in (1, 2, 4):
    penalties, guesses = [], []
    for height in heights:
        vertices = [(0, 0), (1, 0), (Fraction(1, 3), height)]
        penalties.append(exactsat.constant("penalty", "triangle", p, vertices=vertices))
        diameter = max(math.dist(a, b) for a in vertices for b in vertices)
        guesses.append(10 * p**2 / diameter)
    too_flat = [h for h, g, needed in zip(heights, guesses, penalties, strict=True) if needed > g]
    print(f"p = {p}: the guess is unstable from height {max(too_flat)} down")
    (line,) = axes.loglog(heights, list(map(float, penalties)), "o-", label=f"threshold, p = {p}")
    axes.loglog(heights, guesses, "--", color=line.get_color())

axes.plot([], [], "--", color="gray", label="10 p² / diameter")
axes.set(xlabel="height of a triangle with base 1", ylabel="penalty γ")
axes.legend()
figure.savefig("nitsche_penalty.png", dpi=130)
