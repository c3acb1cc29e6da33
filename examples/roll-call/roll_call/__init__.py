"""Adds keys, a control message, a protocol, a command and a part of the report to rope-cosim."""

import cosim

CALL = cosim.MessageKind("roll_call", 9200, "control", fields={"sent_ns": "int64"})

PLUGIN = cosim.Plugin(
    sections={"roll_call": "roll_call.keys:Keys"},
    message_kinds=[CALL],
    protocol="roll_call.register:Register",
    methods=[
        cosim.Method("roll-call", "roll_call.caller:Caller", fidelity="packet", needs_model=False)
    ],
    tables=[
        cosim.Table(
            "answers",
            {"time_s": float, "vehicle": str, "round_trip_ms": float},
            is_wanted=lambda scenario: scenario.controller.method == "roll-call",
        )
    ],
    commands={"slowest": "roll_call.reading:slowest"},
    report=cosim.ReportPart(charts="roll_call.reading:chart_slowest"),
)
