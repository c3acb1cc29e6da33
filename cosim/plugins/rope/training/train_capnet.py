"""Trains one of the two CAPNets on a data set."""

from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import torch

from cosim.base.progress import Progress
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.repeatable import repeatable_torch
from pyrope.arrays import Floats, Ints
from pyrope.capnet.model import CapNets
from pyrope.capnet.networks import Sizes
from pyrope.capnet.training import Examples, fit


def read_rows(data: Path, link: str, split: str) -> tuple[Floats, Ints]:
    """Rows of features and then the strength, and each row's density level."""
    table = pq.read_table(data / f"{link}.parquet", filters=[("split", "=", split)])
    rows = np.column_stack([table[name] for name in [*cards.FEATURE_COLUMNS[link], "rss_dbm"]])
    return rows, table["density_level"].to_numpy()


def train_capnet(data: Path, link: str, steps: int, progress: Progress) -> CapNets:
    """The other net is left as it starts."""

    def examples(split: str) -> Examples:
        rows, levels = read_rows(data, link, split)
        strength_dbm = torch.tensor(rows[:, -1], dtype=torch.float32)
        return Examples(model.to_inputs(rows[:, :-1]), torch.tensor(levels), strength_dbm)

    x_m, y_m = read_rows(data, "v2i", "train")[0][:, :2].min(axis=0).tolist()
    with repeatable_torch(), progress.stage("Training CAPNet", steps) as advance:
        model = CapNets(Sizes(), (x_m, y_m))
        fit(getattr(model, link), examples("train"), examples("validation"), steps, 0, advance)
    return model
