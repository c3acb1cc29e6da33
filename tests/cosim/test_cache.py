from concurrent.futures import ThreadPoolExecutor

import pytest

from cosim.base.cache import cached


@pytest.fixture
def builds(empty_cache):
    return []


def fetch(builds, recipe):
    def build(folder):
        builds.append(recipe)
        (folder / "result").write_text(str(recipe))

    return cached("things", recipe, build) / "result"


def test_each_recipe_is_built_once_even_when_asked_for_at_once(builds):
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda n: fetch(builds, n % 2).read_text(), range(16)))
    assert (results, sorted(builds)) == (["0", "1"] * 8, [0, 1])


def test_a_damaged_entry_is_built_again(builds):
    fetch(builds, 1).write_text("2")
    assert (fetch(builds, 1).read_text(), builds) == ("1", [1, 1])


def test_an_interrupted_build_counts_for_nothing(builds):
    def interrupted(folder):
        (folder / "result").write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cached("things", 1, interrupted)
    assert fetch(builds, 1).read_text() == "1"
