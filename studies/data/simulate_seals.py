"""Writes simulated_seals.csv: vendor B's seals last half as long again, but run 25 °C hotter."""

from pathlib import Path

import numpy as np

rng, second = np.random.default_rng(3), np.arange(80) % 2
heat = np.round(rng.normal(60 + 25 * second, 10))
lives = 4 * np.exp(-0.03 * (heat - 60) + 0.4 * second) * rng.weibull(2, len(second))
rows = [
    f"{min(life, end):.2f},{'F' if life < end else 'S'},{'AB'[vendor]},{celsius:.0f}\n"
    for life, end, vendor, celsius in zip(lives, rng.uniform(1, 6, 80), second, heat, strict=True)
]
Path(__file__).with_name("simulated_seals.csv").write_text(
    "".join(["time,status,vendor,celsius\n", *rows]), encoding="utf-8"
)
