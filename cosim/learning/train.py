"""Trains both CAPNets on a data set."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import torch

from cosim.files import hash_file, write_json
from cosim.learning import store
from cosim.progress import Progress
from pyrope.capnet.model import CapNets
from pyrope.capnet.networks import Sizes
from pyrope.capnet.training import Examples, fit, score

_SEED = 0
_V2V_STEPS_PER_V2I_STEP = 3  # The direct link has half the inputs and far fewer examples


def train(data: Path, steps: int, folder: Path, progress: Progress) -> None:
    corner = pq.read_table(data / "v2i.parquet", columns=["x_m", "y_m"])
    origin_m = float(np.min(corner["x_m"])), float(np.min(corner["y_m"]))
    plan = {"v2i": max(1, steps // _V2V_STEPS_PER_V2I_STEP), "v2v": steps}
    scores = {}
    with _repeatable_torch():
        model = CapNets(Sizes(), origin_m)
        for link, net in (("v2i", model.v2i), ("v2v", model.v2v)):
            training, validation, test = (
                _read_examples(data, link, split, model) for split in dict.fromkeys(store.SPLITS)
            )
            with progress.stage(f"Training CAPNet for {link.upper()}", plan[link]) as advance:
                fit(net, training, validation, plan[link], _SEED, advance)
            scores[link] = score(net, test)._asdict()
    model.save(folder / store.WEIGHTS)
    card = {
        "format_version": store.FORMAT_VERSION,
        "world": store.read_data_card(data)["world"],
        "steps": plan,
        "test": scores,
        "files": {store.WEIGHTS: hash_file(folder / store.WEIGHTS)},
    }
    write_json(folder / store.MODEL_CARD, card)


@contextmanager
def _repeatable_torch() -> Iterator[None]:
    """One thread, since sums depend on their number. The caller's own settings come back after."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(_SEED)
            yield
    finally:
        torch.set_num_threads(threads)


def _read_examples(data: Path, link: str, split: str, model: CapNets) -> Examples:
    table = pq.read_table(data / f"{link}.parquet", filters=[("split", "=", split)])
    features = np.column_stack([table[name].to_numpy() for name in store.FEATURE_COLUMNS[link]])
    return Examples(
        model.to_inputs(features),
        torch.tensor(table["density_level"].to_numpy()),
        torch.tensor(table["rss_dbm"].to_numpy(), dtype=torch.float32),
    )
