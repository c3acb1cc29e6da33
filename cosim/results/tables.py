"""The columns of each table."""

from typing import Any

import pyarrow as pa

from cosim.results.folder import FORMAT_VERSION


def _schema(**columns: Any) -> pa.Schema:
    return pa.schema(columns.items(), metadata={"format_version": str(FORMAT_VERSION)})


_TEXT, _REAL, _COUNT, _FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()

SCHEMAS = {
    "vehicles": _schema(
        time_s=_REAL,
        vehicle=_TEXT,
        x_m=_REAL,
        y_m=_REAL,
        speed_mps=_REAL,
        heading_deg=_REAL,
        length_m=_REAL,
        width_m=_REAL,
        height_m=_REAL,
        antenna_height_m=_REAL,
    ),
    "paths": _schema(
        time_s=_REAL,
        vehicle=_TEXT,
        warned=_FLAG,
        path=pa.list_(_TEXT),
        chosen_by=_TEXT,
        strength_dbm=_REAL,
        connectivity=_REAL,
        hops=_COUNT,
        qualified=_FLAG,
        link_dbm=pa.list_(_REAL),
        planned_by=_TEXT,
        direct_dbm=_REAL,
        direct_station=_TEXT,
        direct_class=_TEXT,
        predicted_dbm=_REAL,
        predicted_sigma_db=_REAL,
    ),
    "candidates": _schema(
        time_s=_REAL,
        vehicle=_TEXT,
        rank=_COUNT,
        path=pa.list_(_TEXT),
        path_id=_COUNT,
        predicted_dbm=_REAL,
        verdict=_TEXT,
        measured_dbm=pa.list_(_REAL),
        sound=_FLAG,
        ordered_s=_REAL,
        due_s=_REAL,
        deadline_s=_REAL,
    ),
    "packets": _schema(
        time_s=_REAL,
        frame=_COUNT,
        packet_id=_COUNT,
        kind=_TEXT,
        link=_TEXT,
        tx=_TEXT,
        rx=_TEXT,
        size_bytes=_COUNT,
        rss_dbm=pa.float32(),
        sinr_db=pa.float32(),
        outcome=_TEXT,
        source=_TEXT,
        destination=_TEXT,
        hop=_COUNT,
        hops=_COUNT,
        attempt=_COUNT,
        mcs=_COUNT,
        prbs=_COUNT,
    ),
    "journeys": _schema(
        packet_id=_COUNT,
        kind=_TEXT,
        source=_TEXT,
        destination=_TEXT,
        size_bytes=_COUNT,
        sent_s=_REAL,
        ended_s=_REAL,
        fate=_TEXT,
        latency_ms=_REAL,
        hops=_COUNT,
        frames=_COUNT,
        attempt=_COUNT,
    ),
    "commands": _schema(
        time_s=_REAL, applied_s=_REAL, vehicle=_TEXT, speed_mps=_REAL, edges=_TEXT, outcome=_TEXT
    ),
    "sources": _schema(time_s=_REAL, source=_TEXT, station=_TEXT, value=_REAL),
    "topology": _schema(
        time_s=_REAL, a=_TEXT, b=_TEXT, predicted_dbm=pa.float32(), connectivity=pa.float32()
    ),
    "links": _schema(
        time_s=_REAL,
        tx=_TEXT,
        rx=_TEXT,
        link=_TEXT,
        link_class=_TEXT,
        distance_m=_REAL,
        mean_dbm=_REAL,
        rss_dbm=_REAL,
    ),
}
