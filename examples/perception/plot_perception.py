"""Draws perception.png: python plot_perception.py SWEEP_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

SOURCES = {
    "sensor": "Its own sensor",
    "beacons": "+ where senders are",
    "vehicles": "+ what vehicles see",
    "roadside": "+ what the roadside unit sees",
}

runs = pd.read_parquet(Path(sys.argv[1]) / "runs.parquet")
known = runs[[f"recorded.known.mean_{source}" for source in SOURCES]].set_axis(SOURCES, axis=1)
shares = 100 * known.div(runs["recorded.known.mean_nearby"], axis=0)
by_equipped = shares.groupby(100 * runs["traffic.equipped_ratio"])
means, least, most = by_equipped.mean(), by_equipped.min(), by_equipped.max()

figure = Figure((6, 3.6), layout="constrained")
axes = figure.subplots()
for (source, label), marker in zip(SOURCES.items(), "os^D", strict=True):
    axes.plot(means.index, means[source], marker=marker, label=label)
    axes.fill_between(means.index, least[source], most[source], alpha=0.15)
axes.set(xlabel="Vehicles equipped (%)", ylabel="Nearby vehicles known (%)", ylim=(0, 103))
axes.set_title("The mean and the range over seeds")
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig("perception.png", dpi=110)
print(means.round(1))
