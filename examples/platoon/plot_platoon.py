"""Draws platoon.png: python plot_platoon.py SWEEP_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import cosim

sweep = Path(sys.argv[1])
runs = pd.read_parquet(sweep / "runs.parquet")
tracks = [cosim.load(sweep / folder).read("platoon", from_s=38) for folder in runs.folder]
runs["least_m"] = [max(0, track.gap_m.min()) for track in tracks]
runs["lost"] = 100 * (1 - runs["broadcasts.prr"])

figure = Figure((10, 3), layout="constrained")
speeds, gaps, losses = figure.subplots(1, 3)
for name, car in tracks[0].groupby("station"):
    speeds.plot(car.time_s, car.speed_mps, label=name)
    gaps.plot(car.time_s, car.gap_m)
speeds.set(xlabel="Time (s)", ylabel="Speed (m/s)", title="The leader brakes")
speeds.legend(ncols=2, fontsize="small")
gaps.set(xlabel="Time (s)", ylabel="Gap (m)", ylim=(0, 7), title="With no further loss")
losses.plot(runs.lost, runs.least_m, "o", alpha=0.6)
losses.set(xlabel="Beacons lost (%)", ylabel="Least gap (m)", title="Each run; 0 is a collision")
figure.savefig("platoon.png", dpi=110)
print(runs.groupby(runs.columns[0], sort=False)[["lost", "least_m"]].agg(["mean", "min"]).round(2))
