import numpy as np
import pytest
import torch

from pyrope.capnet.many_pairs import infer_pairs
from pyrope.capnet.model import CapNets
from pyrope.capnet.networks import Sizes
from pyrope.capnet.training import Examples, fit, score

SMALL = Sizes(waves=32, width=48, axes=8)


@pytest.fixture(autouse=True)
def seeded():
    torch.set_num_threads(1)
    torch.manual_seed(0)


def random_features(seed, rows):
    return np.random.default_rng(seed).uniform([0, 0, 1.6, 0], [300, 300, 3.1, 12], (rows, 4))


def true_mean_dbm(features):
    return -60 - 20 * (features[:, 0] > 150) + 4 * (features[:, 2] - 1.6)


def test_it_learns_the_mean_from_the_features_and_sigma_from_the_density():
    model = CapNets(SMALL)
    sigmas_db = np.array([2.0, 4.0, 6.0])

    def examples(seed, rows):
        draw = np.random.default_rng(seed + 100)
        features, levels = random_features(seed, rows), draw.integers(0, 3, rows)
        labels = torch.from_numpy(draw.normal(true_mean_dbm(features), sigmas_db[levels]))
        return Examples(model.to_inputs(features), torch.from_numpy(levels), labels.float())

    fit(model.v2i, examples(1, 60_000), examples(2, 5000), steps=300, seed=0)

    assert score(model.v2i, examples(3, 10_000)).within_sigma_ratio == pytest.approx(0.68, abs=0.04)
    features = random_features(4, 1000)
    for level, sigma_db in enumerate(sigmas_db):
        strength = model.infer_v2i(features, level)
        assert np.median(np.abs(strength.mean_dbm - true_mean_dbm(features))) < 0.7
        assert np.median(strength.sigma_db) == pytest.approx(sigma_db, rel=0.15)


def test_a_pair_has_one_strength_whichever_comes_first_and_as_in_training():
    model, features = CapNets(SMALL), random_features(0, 100)
    first, second = np.triu_indices(100, k=1)
    forward = model.infer_v2v(features, first, second, 1)
    np.testing.assert_array_equal(forward, model.infer_v2v(features, second, first, 1))
    rows = model.to_inputs(np.hstack([features[first], features[second]]))
    mean_dbm, _ = model.v2v(rows, torch.ones(len(rows), dtype=torch.long))
    np.testing.assert_allclose(forward.mean_dbm, mean_dbm.detach(), atol=1e-3)


@pytest.mark.parametrize("most_lanes", [4, 8, 16])
@torch.no_grad()
def test_the_compiled_layers_agree_with_torch_at_each_width_of_register(most_lanes):
    model = CapNets(Sizes())
    for weights in model.v2v.stacks.parameters():
        weights.mul_(3)  # Or every pair would get much the same answer
    inputs = model.to_inputs(random_features(0, 100))
    first, second = np.triu_indices(100, k=1)
    levels = torch.full((len(first),), 2)
    expected = model.v2v(torch.hstack([inputs[first], inputs[second]]), levels)
    inferred = infer_pairs(model.v2v, inputs, first, second, 2, most_lanes)
    for ours, theirs in zip(inferred, expected, strict=True):
        assert theirs.std() > 0.01
        np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-4)
    narrowest = infer_pairs(model.v2v, inputs, first, second, 2, most_lanes=4)
    assert all(map(torch.equal, inferred, narrowest))


def test_the_means_alone_are_the_same_and_follow_a_change_of_the_weights():
    model, features = CapNets(Sizes()), random_features(0, 200)
    pairs = features, *np.triu_indices(200, k=1), 1
    before = model.infer_v2v_means(*pairs)
    np.testing.assert_array_equal(before, model.infer_v2v(*pairs).mean_dbm)
    with torch.no_grad():
        model.v2v.stacks.mean.weight.mul_(2)
    at_zero_dbm = -75 + 12 * model.v2v.stacks.mean.bias.item()
    expected = at_zero_dbm + 2 * (before - at_zero_dbm)
    np.testing.assert_allclose(
        model.infer_v2v_means(*pairs), expected, atol=2e-4
    )  # Each is rounded


def test_a_saved_model_answers_the_same_even_in_utm_coordinates(tmp_path):
    origin_m = (644_000.0, 5_493_000.0)
    model, features = CapNets(SMALL, origin_m), random_features(0, 50) + np.array([*origin_m, 0, 0])
    model.save(tmp_path / "weights")
    loaded = CapNets.load(tmp_path / "weights")
    np.testing.assert_array_equal(
        loaded.infer_v2i(features, 2), model.double().infer_v2i(features, 2)
    )
    assert loaded.to_inputs(features)[:, :2].abs().max() <= 300


def test_a_damaged_file_is_refused(tmp_path):
    (tmp_path / "weights").write_bytes(b"not weights")
    with pytest.raises(ValueError, match="not a CAPNet weights file"):
        CapNets.load(tmp_path / "weights")
