"""The summary's figures of beacons and of broadcasts' reception, and the same from Python."""

from collections import Counter

import pandas as pd

from cosim.analysis.run import Run
from cosim.analysis.summary import Figures, counts_of
from cosim.base.errors import InputError
from cosim.plugins.beacons import reception
from cosim.plugins.beacons.rows import BROADCAST_LINKS
from cosim.results.stored_run import StoredRun, batches, kinds_of

_STATION_HEADER_BYTES = 8  # Of one hop


class BeaconRun(Run):
    """With the PRR."""

    def prr_by_distance(
        self,
        bin_m: float = 50,
        *,
        kind: str | None = None,
        link: str | None = None,
        from_s: float | None = None,
        to_s: float | None = None,
    ) -> pd.DataFrame:
        """The packet reception ratio of V2V broadcasts, as `cosim trace --by distance` gives it.

        A row has `distance_m` (its upper edge), `expected`, `received`, `prr`, and the losses by
        cause. By default it is of the beacons, else of the CAMs, else of all broadcasts.
        `link` is `v2v`, or for roadside units `v2i`, `i2v` or `i2i`.
        """
        kinds = reception.choose_kinds(self, kind)
        if link not in (None, *BROADCAST_LINKS):
            raise InputError(f"link: {link!r} is not one of {', '.join(BROADCAST_LINKS)}.")
        return reception.by_distance(self, bin_m, kind=kinds, link=link, from_s=from_s, to_s=to_s)


def summarise_broadcasts(run: StoredRun) -> Figures:
    return {
        "beacons": _beacon_figures(run) | reception.summarise_reception(run, ["beacon"]),
        "broadcasts": reception.summarise_reception(run, kinds_of(run, "application")),
    }


def _beacon_figures(run: StoredRun) -> Figures:
    fates: Counter[str] = Counter()
    size_bytes = 0
    for rows in batches(run, "journeys", ["fate", "size_bytes"], kind="beacon"):
        fates.update(counts_of(rows.fate))
        size_bytes += int(rows.size_bytes.sum()) + _STATION_HEADER_BYTES * len(rows)
    sent = fates.total()
    unsent = {fate: n for fate, n in fates.items() if fate not in ("broadcast", "in_flight")}
    return {
        "sent": sent,
        "dropped": sum(unsent.values()),
        "dropped_by_reason": unsent,
        "packet_bytes": size_bytes / sent if sent else None,
    }
