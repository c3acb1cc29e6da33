"""The C++ structs that cross into Python, as NumPy types. Field for field, they must agree."""

import numpy as np


def _struct(**fields: str) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


# fleet.h
COURSE = _struct(
    vehicle="i8",
    key="u8",
    x_m="f8",
    y_m="f8",
    next_x_m="f8",
    next_y_m="f8",
    speed_mps="f8",
    heading_rad="f8",
    length_m="f8",
    width_m="f8",
    height_m="f8",
    antenna_height_m="f8",
)

# link-probe.h
LINK = _struct(mean_loss_db="f8", loss_db="f8", link_class="i8")
LINK_CLASSES = ("LOS", "NLOSv", "NLOSf", "NLOSb")

# rope-cloud.h
REPORT = _struct(
    time_ns="i8",
    x_m="f8",
    y_m="f8",
    antenna_height_m="f8",
    velocity_x_mps="f8",
    velocity_y_mps="f8",
    vehicle="i8",
    base_station="i8",
)
LINK_REPORT = _struct(
    deadline_ns="i8", strength_dbm="f8", connectivity="f8", sender="u4", receiver="u4"
)

# source-recorder.h
SOURCE = _struct(time_ns="i8", value="f8", source="u4", station="u4")

# frame-rows.h
FRAME = _struct(
    time_ns="i8",
    frame="i8",
    packet_id="i8",
    rss_dbm="f4",
    sinr_db="f4",
    tx="u4",
    rx="u4",
    source="u4",
    destination="u4",
    size_bytes="u4",
    prbs="u2",
    mcs="u1",
    attempt="u1",
    kind="u1",
    link="u1",
    outcome="u1",
    hop="u1",
    hops="u1",
)
JOURNEY = _struct(
    packet_id="i8",
    sent_ns="i8",
    ended_ns="i8",
    source="u4",
    destination="u4",
    size_bytes="u4",
    frames="u4",
    kind="u1",
    fate="u1",
    hops="u1",
    attempt="u1",
)
