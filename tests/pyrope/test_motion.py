import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyrope.motion import Sample, link_duration_s, predict_kinematic

offsets = st.tuples(st.integers(-200, 200), st.integers(-200, 200))
velocities = st.tuples(st.integers(-30, 30), st.integers(-30, 30)).filter(any)


@settings(derandomize=True, deadline=None)
@given(offsets, velocities)
def test_a_link_lasts_until_the_distance_reaches_the_range(offset, velocity):
    offset, velocity = np.array(offset, float), np.array(velocity, float)
    duration_s = link_duration_s(offset, velocity, 300)
    assert duration_s > 0
    assert np.linalg.norm(offset + velocity * duration_s) == pytest.approx(300)


def test_a_link_at_rest_lasts_for_ever_and_one_out_of_range_not_at_all():
    offset = np.array([[10.0, 0], [301, 0], [301, 0]])
    velocity = np.array([[0.0, 0], [0, 0], [-10, 0]])
    assert link_duration_s(offset, velocity, 300).tolist() == [np.inf, 0, 0]


def history(speed_mps, acceleration_mps2):
    """Four seconds of steady acceleration in the direction (0.6, 0.8)."""
    samples = []
    for time_s in range(4):
        along_m = speed_mps * time_s + acceleration_mps2 * time_s**2 / 2
        speed = speed_mps + acceleration_mps2 * time_s
        samples.append(Sample(time_s, 0.6 * along_m, 0.8 * along_m, 0.6 * speed, 0.8 * speed, 1.6))
    return samples


def test_prediction_follows_the_equations_of_motion():
    speeding, braking, parked, new = history(2, 1), history(14, -4), history(0, 0), history(5, 0)
    predicted = predict_kinematic([speeding, braking, parked, new[:1]], time_s=4)
    along_m = [2 * 4 + 4**2 / 2, 14**2 / (2 * 4), 0, 20]
    np.testing.assert_allclose(predicted.position_m, np.outer(along_m, [0.6, 0.8]))
    np.testing.assert_allclose(predicted.features()[:, 3], [6, 0, 0, 5], atol=1e-12)
