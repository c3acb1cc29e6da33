"""What the traffic process tells of each vehicle."""

import numpy as np

VEHICLE_STATE = np.dtype(
    [
        ("vehicle", "<i8"),  # Counts up from 1; a vehicle that returns gets a new number
        ("key", "<u8"),  # A hash of SUMO's id
        ("x_m", "<f8"),  # Of the antenna
        ("y_m", "<f8"),
        ("speed_mps", "<f8"),
        ("heading_deg", "<f8"),  # Clockwise from north, as in SUMO
        ("length_m", "<f8"),
        ("width_m", "<f8"),
        ("height_m", "<f8"),
        ("antenna_height_m", "<f8"),
    ]
)
