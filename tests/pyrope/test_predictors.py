import numpy as np
import pytest
import torch

from pyrope import baselines
from pyrope.capnet.model import CapNets
from pyrope.capnet.networks import Sizes
from pyrope.evaluation import score_warnings
from pyrope.moda.network import ModaStyle
from pyrope.moda.training import fit, make_examples
from pyrope.motion import Sample, predict_constant_velocity
from pyrope.topology import Strength, pairs_within
from pyrope.traces import cut_moments, score_motion


def vehicles(draw, count):
    return draw.uniform([0, 0, 1.6, 0], [400, 400, 3.1, 14], (count, 4))


def test_many_pairs_at_once_are_the_network_s_own_answers():
    torch.manual_seed(0)
    model, features = CapNets(Sizes()), vehicles(np.random.default_rng(0), 60)
    first, second = pairs_within(features[:, :2], 300)
    near = np.linalg.norm(features[:, None, :2] - features[:, :2], axis=2) < 300
    assert np.array_equal([first, second], np.nonzero(np.triu(near, 1)))
    with torch.no_grad():
        rows = model.to_inputs(np.hstack([features[first], features[second]]))
        mean_dbm, variance_db2 = model.v2v(rows, torch.full((len(rows),), 2))
    np.testing.assert_allclose(
        model.infer_v2v(features, first, second, 2), [mean_dbm, variance_db2.sqrt()], atol=1e-4
    )


@pytest.mark.parametrize("kind", ["knn", "tree"])
def test_a_baseline_is_tuned_to_average_out_noise_and_survives_its_file(kind, tmp_path):
    draw = np.random.default_rng(0)

    def rows(count, ends):
        features = np.hstack([vehicles(draw, count) for _ in range(ends)])
        return np.column_stack([features, -60 - features[:, 0] / 20 + draw.normal(0, 5, count)])

    tuned = [baselines.tune(kind, rows(3000, n), rows(500, n), lambda _: None) for n in (1, 2)]
    baselines.Baseline(kind, *tuned).save(tmp_path / "model")
    model, unseen = baselines.Baseline.load(tmp_path / "model", kind), vehicles(draw, 200)
    assert abs(model.infer_v2i(unseen, 0).mean_dbm + 60 + unseen[:, 0] / 20).mean() < 1.2
    a, b = np.arange(100), np.arange(100, 200)
    assert np.array_equal(model.infer_v2v(unseen, a, b, 0), model.infer_v2v(unseen, b, a, 0))


def test_recall_and_false_alarms_are_shares_of_the_failing_and_of_the_sound():
    predicted = Strength(np.array([-78.0, -70, -79, -60, -60]), np.full(5, 3.0))
    curves = score_warnings(predicted, np.array([-85.0, -81, -75, -70, -60]))
    at = curves["threshold_dbm"].index(-80)
    assert (curves["recall"][at], curves["false_alarm_ratio"][at]) == (
        0.5,
        pytest.approx(1 / 3, abs=1e-4),
    )


def test_the_moda_style_predictor_learns_a_bend(tmp_path):
    """On a circle of 30 m at 10 m/s, constant velocity is 1.66 m off after a second."""

    def moments(seed):
        starts = np.random.default_rng(seed).uniform(0, 2 * np.pi, 20)
        trace = {}
        for time_s in range(30):
            turns = np.exp(1j * (starts + time_s / 3))
            trace[time_s] = {
                n: Sample(time_s, 30 * z.real, 30 * z.imag, -10 * z.imag, 10 * z.real, 1.6)
                for n, z in enumerate(turns)
            }
        return list(cut_moments(trace, range(3, 27)))

    torch.manual_seed(0)
    model = ModaStyle()
    fit(model, make_examples(model, moments(1)), make_examples(model, moments(2)), 120)
    model.save(tmp_path / "model")
    assert score_motion(predict_constant_velocity, moments(3))["turn_error_m"] == pytest.approx(
        1.66, abs=0.01
    )
    assert score_motion(ModaStyle.load(tmp_path / "model").predict, moments(3))["error_m"] < 0.3
