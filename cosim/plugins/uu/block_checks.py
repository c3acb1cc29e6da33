"""Transport block sizes and block errors."""

from collections.abc import Mapping, Sequence

import numpy as np

from cosim.validation import references
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.lab import Lab, LabProcess
from cosim.validation.references import BlockSize


def block_bits(
    lab: LabProcess, link: str, mcs: int, prbs: int, symbols: int, dmrs_per_prb: int
) -> int:
    shape = {"prbs": prbs, "symbols": symbols, "dmrs_per_prb": dmrs_per_prb}
    return int(lab.call(Lab.block_bits, link=link, mcs=mcs, **shape))


def check_block_sizes(
    lab: LabProcess, sizes: Sequence[BlockSize] = references.BLOCK_SIZES
) -> Findings:
    checks = [
        Check(
            "Block sizes, bits",
            f"{size.link}, MCS {size.mcs}, {size.prbs} PRBs, {size.data_symbols} symbols",
            block_bits(lab, *size[:5]),
            size.bits,
            0,
        )
        for size in sizes
    ]
    return Findings(checks, [])


def check_block_errors(
    lab: LabProcess, thresholds_db: Mapping[int, float] = references.SINR_AT_10_PERCENT_DB
) -> Findings:
    """The model is a closed form and one constant, and the reference a real decoder."""
    checks, curves = [], []
    for mcs, threshold_db in thresholds_db.items():
        sinrs_db = (threshold_db + np.linspace(-2, 2, 401)).tolist()
        rates = lab.call(Lab.block_error_rates, mcs=mcs, sinrs_db=sinrs_db)
        ours_db = float(np.interp(-0.1, np.negative(rates), sinrs_db))
        checks.append(Check("SINR at 10 % errors, dB", f"MCS {mcs}", ours_db, threshold_db, 0.2))
        curves.append(Curve("block_errors", f"MCS {mcs}", sinrs_db, rates, [threshold_db], [0.1]))
    return Findings(checks, curves)
