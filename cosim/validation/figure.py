"""Draws our curves as lines, with the references as marks on them."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from cosim.validation.check import Curve

_PANELS = {
    "gemv": ("GEMV², two cars, 4 GHz", "distance (m)", "loss (dB)"),
    "three_gpp": ("TR 37.885 urban, state from the geometry", "distance (m)", "loss (dB)"),
    "corner": ("Street, against Mangel and P.1411", "past the corner (m)", "loss (dB)"),
    "street": ("Street, against P.1411's general fits", "distance (m)", "loss (dB)"),
    "block_errors": ("Block errors, against Sionna's decoder", "SINR (dB)", "block error rate"),
    "highway": ("Sidelink mode 2, against WiLabV2Xsim", "distance (m)", "1 − PRR"),
    "802.11p": ("802.11p, against Sepulcre et al.", "distance (m)", "PDR"),
    "collisions": ("Random selection, against the closed form", "terminals", "share of packets"),
    "round_trip": ("Uu, against the TDD pattern", "time of sending (ms)", "round trip (ms)"),
}


def draw(curves: list[Curve], file: Path) -> None:
    """Any other panel is of delivery against distance, and is named by its title."""
    panels = _PANELS | {
        c.panel: (c.panel, "distance (m)", "PDR") for c in curves if c.panel not in _PANELS
    }
    rows = math.ceil(len(panels) / 3)
    figure = Figure(figsize=(15, 4 * rows), layout="constrained")
    figure.suptitle("Lines: rope-cosim. Circles: the reference.")
    for place, (panel, labels) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, 3, place)
        for curve in (curve for curve in curves if curve.panel == panel):
            (line,) = axes.plot(curve.x, curve.y, label=curve.label)
            axes.plot(curve.reference_x, curve.reference_y, "o", color=line.get_color(), mfc="none")
        axes.set(**dict(zip(("title", "xlabel", "ylabel"), labels, strict=True)))
        if panel in ("gemv", "three_gpp"):
            axes.set_xscale("log")
        if panel == "block_errors":
            axes.set(yscale="log", ylim=(1e-4, 1.5))
        if panel == "highway":
            axes.set_yscale("log")
        if panel == "round_trip":
            axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
        if axes.lines:
            axes.legend(fontsize="small")
    figure.savefig(file, dpi=110)
