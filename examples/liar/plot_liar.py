"""Draws liar.png: python plot_liar.py SWEEP_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import cosim

sweep = Path(sys.argv[1])
runs = pd.read_parquet(sweep / "runs.parquet")
verdicts = pd.concat(
    cosim.load(sweep / folder).read("verdicts").assign(offset_m=offset_m)
    for offset_m, folder in zip(runs.iloc[:, 0], runs.folder, strict=True)
)
verdicts["who"] = verdicts.sender.map(lambda name: "The liar" if name == "car0" else "The honest")
suspected = 100 * verdicts.pivot_table("suspect", "offset_m", "who").astype(float)

figure = Figure((9, 3.4), layout="constrained")
signals, shares = figure.subplots(1, 2)
for who, rows in verdicts[verdicts.offset_m == 200].groupby("who"):
    signals.plot(rows.claimed_m, rows.excess_db, ".", markersize=2, label=who)
    shares.plot(suspected.index, suspected[who], "o-", label=who)
signals.axhspan(-19, 9, color="grey", alpha=0.2, label="Tolerated")
signals.set(xlabel="Claimed distance (m)", ylabel="Signal above expected (dB)", title="200 m off")
signals.legend(markerscale=4)
shares.set(xlabel="The lie (m)", ylabel="Verdicts that suspect (%)", title="Over all receivers")
shares.legend()
figure.savefig("liar.png", dpi=110)
print(suspected.round(2))
