"""The summary's `verification`: how the checks and the orders fared."""

from cosim.analysis.summary import Figures, counts_of, mean_of
from cosim.results.stored_run import StoredRun, has_column, scan


def summarise_checks(run: StoredRun) -> Figures:
    lcms = run.read("packets", ["packet_id", "outcome"], kind="lcm")
    checks = run.read("candidates", ["verdict", "sound"])
    checked = checks[checks.verdict.isin(["qualified", "failed"])]
    failed = checked.verdict == "failed"
    return {
        "verification": {
            "lcm_sent": lcms.packet_id.nunique(),
            "lcm_received": (lcms.outcome == "delivered").sum(),
            "broadcast_lcms": scan(run, "journeys", [], kind="broadcast_lcm").count_rows(),
            "mended": scan(run, "paths", [], chosen_by="mended").count_rows(),
            "candidates": counts_of(checks.verdict),
            "failed_ratio": mean_of(failed),
            "failed_though_sound_ratio": mean_of(failed & checked.sound.eq(True)),
            **_count_orders(run),
        }
    }


def _count_orders(run: StoredRun) -> Figures:
    kinds = ["check_order", "path_order"]
    if not has_column(run, "journeys", "attempt"):
        sent = scan(run, "journeys", [], kind=kinds).count_rows()
        return {"orders_sent": sent, "orders_repeated": 0}
    first, second = (scan(run, "journeys", [], kind=kinds, attempt=n).count_rows() for n in (1, 2))
    return {"orders_sent": first, "orders_repeated": second}
