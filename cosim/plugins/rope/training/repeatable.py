"""Makes torch give the same weights each time on one machine."""

from collections.abc import Iterator
from contextlib import contextmanager

import torch


@contextmanager
def repeatable_torch() -> Iterator[None]:
    """One thread, since sums depend on their number. The caller's own settings come back after."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(0)
            yield
    finally:
        torch.set_num_threads(threads)
