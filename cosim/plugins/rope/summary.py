"""The summary's `verification`: how the checks and the orders fared."""

import numpy as np

from cosim.analysis.summary import Figures, counts_of, mean_of
from cosim.results.stored_run import StoredRun, batches, scan


def summarise_checks(run: StoredRun) -> Figures:
    lcm_ids, received = [np.empty(0, np.int64)], 0
    for lcms in batches(run, "packets", ["packet_id", "outcome"], kind="lcm"):
        lcm_ids.append(lcms.packet_id.unique())
        received += (lcms.outcome == "delivered").sum()
    checks = scan(run, "candidates", ["verdict", "sound"]).to_table()
    checks = checks.to_pandas(strings_to_categorical=True)
    checked = checks[checks.verdict.isin(["qualified", "failed"])]
    failed = checked.verdict == "failed"
    broadcast = scan(run, "journeys", [], kind="broadcast_lcm").count_rows()
    return {
        "verification": {
            "lcm_sent": len(np.unique(np.concatenate(lcm_ids))) + broadcast,
            "lcm_received": received,
            "broadcast_lcms": broadcast,
            "mended": scan(run, "paths", [], chosen_by="mended").count_rows(),
            "candidates": counts_of(checks.verdict),
            "failed_ratio": mean_of(failed),
            "failed_though_sound_ratio": mean_of(failed & checked.sound.eq(True)),
            **_count_orders(run),
        }
    }


def _count_orders(run: StoredRun) -> Figures:
    kinds = ["check_order", "path_order"]
    first, second = (scan(run, "journeys", [], kind=kinds, attempt=n).count_rows() for n in (1, 2))
    return {"orders_sent": first, "orders_repeated": second}
