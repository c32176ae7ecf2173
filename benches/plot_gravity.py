"""Draws docs/images/gravity_times.png from the last run of the gravity benches. Needs matplotlib."""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parent.parent
BENCH = "cargo bench --bench gravity -- plummer"


def medians_ms(method: str, threads: str) -> list[tuple[int, float]]:
    folder = ROOT / "target/criterion" / f"{method}_plummer" / threads
    points = [
        (int(path.parents[1].name), json.loads(path.read_text())["median"]["point_estimate"] / 1e6)
        for path in folder.glob("*/new/estimates.json")
    ]
    if not points:
        sys.exit(f"{folder} holds no results: run `{BENCH}` first.")
    return sorted(points)


def main() -> None:
    figure, axes = plt.subplots(figsize=(7.2, 4.4), layout="constrained")
    for method, color in [("direct", "#d95f02"), ("tree", "#1b6fb5")]:
        for threads, style in [("serial", "--"), ("parallel", "-")]:
            counts, times = zip(*medians_ms(method, threads))
            axes.loglog(counts, times, style, marker=".", color=color, label=f"{method}, {threads}")
    axes.axhline(1000 / 60, color="grey", linewidth=0.8)
    axes.annotate("one frame at 60 Hz", (5, 21), color="grey")
    axes.axvline(2000, color="grey", linewidth=0.8)
    axes.annotate(" automatic: the tree from here", (2000, 1e-4), color="grey")
    axes.set(xlabel="Bodies in a Plummer sphere", ylabel="All accelerations, ms")
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", ncols=2)
    figure.savefig(ROOT / "docs/images/gravity_times.png", dpi=110)


if __name__ == "__main__":
    main()
