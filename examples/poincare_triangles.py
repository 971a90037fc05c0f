"""Proven Poincaré constants of five triangles, beside two formulas in the diameter."""

import math

import matplotlib.pyplot as plt

import exactsat
from exactsat.forms import Simplex

BESSEL_ZERO = 3.8317059702  # The first positive one of J_1.
APEXES = {
    "equilateral": "1/2,sqrt(3)/2",
    "right": "0,1",
    "tall": "1/2,3",
    "obtuse": "-1/2,3/4",
    "flat": "1/2,1/10",
}

ratios = []
for name, apex in APEXES.items():
    constant = exactsat.constant("poincare", "triangle", vertices=f"0,0;1,0;{apex}", digits=4)
    ratios.append(constant.upper / float(Simplex(*constant.vertices).diameter))
    print(f"{name}: {constant}, or {ratios[-1]:.3f} diameters")

figure, axes = plt.subplots(figsize=(6, 3.4), layout="constrained")
axes.axhline(1 / math.pi, color="gray", linestyle="--", label="1/π (Payne and Weinberger)")
axes.axhline(1 / BESSEL_ZERO, color="gray", label="1/j₁,₁ (Laugesen and Siudeja)")
axes.plot(list(APEXES), ratios, "o", label="proven")
axes.set(ylabel="Poincaré constant over diameter", ylim=(0.2, 0.33))
axes.legend(loc=(0.45, 0.55))
figure.savefig("poincare_triangles.png", dpi=130)
