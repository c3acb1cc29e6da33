"""ns-3's own applications and routing over our devices."""

from cosim.validation.check import Check, Findings
from cosim.validation.lab import Lab, LabProcess

_ECHOES = 10
_TCP_BYTES = 500_000


def check_stock_stack(lab: LabProcess) -> Findings:
    group, checks = "ns-3's own stack", []
    for set_up, hops in {"uu": 1, "sidelink": 1, "aodv": 3, "olsr": 3}.items():
        ours = lab.call(Lab.stock_stack, set_up=set_up, echoes=_ECHOES, tcp_bytes=_TCP_BYTES)
        expected = {"UDP echoes": _ECHOES, "TCP bytes": _TCP_BYTES, "hops": hops}
        checks += [
            Check(group, f"{set_up}: {name}", measured, reference, 0)
            for measured, (name, reference) in zip(ours, expected.items(), strict=True)
        ]
    return Findings(checks, [])
