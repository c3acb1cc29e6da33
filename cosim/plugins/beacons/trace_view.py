"""`cosim trace --by distance`."""

from cosim.analysis.views import Question, View
from cosim.plugins.beacons import reception
from cosim.results.stored_run import StoredRun

_USUAL_BIN_M = 50


def view_distance(run: StoredRun, question: Question) -> View:
    kinds = reception.choose_kinds(run, question.kind)
    times = {"from_s": question.from_s, "to_s": question.to_s}
    bin_m = _USUAL_BIN_M if question.bin_m is None else question.bin_m
    notes = [reception.MEANING]
    others = [kind for kind in reception.list_counted_kinds(run) if kind not in (kinds or [kind])]
    if others and question.kind is None:
        notes += [
            f"These are the beacons. For the applications', give --kind {' or '.join(others)}."
        ]
    return View(reception.by_distance(run, bin_m, kind=kinds, **times), tuple(notes))
