import pytest

from cosim import InputError
from cosim.controllers.worker import ControllerWorker
from cosim.scenario import user_code
from cosim.scenario.keys import Scenario


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (
            "rope",
            {"order_ahead": 1},
            "order_ahead: rope has no such option. Did you mean orders_ahead",
        ),
        ("rope-minus", {"speed": 1}, "options.speed: rope-minus has no options. Leave it out"),
        ("rope", {"orders_ahead": "x"}, 'orders_ahead: give true or false; it is "x"'),
        ("reactive", {"threshold_dbm": 80}, "threshold_dbm: give a number from -200 to 0"),
        ("rope-plus", {"without": ["luck"]}, "without: give a list of any of capnet, "),
        ("car", {"tie_break": "hops"}, "tie_break: car has no such option"),
        ("MINE", {}, "options.gain_db: .*mine.py needs it"),
    ],
)
def test_a_wrong_option_is_refused_with_its_cure(tmp_path, monkeypatch, method, options, message):
    monkeypatch.setattr(user_code, "FilesRead", lambda package: None)  # It cannot be undone
    monkeypatch.setattr(user_code, "_watchers", {})
    source = "class Mine:\n    def __init__(self, gain_db): ...\n    def start(self, cloud): ...\n"
    (tmp_path / "mine.py").write_text(source)
    method = method.replace("MINE", str(tmp_path / "mine.py"))
    with pytest.raises(InputError, match=message):
        ControllerWorker().create(
            Scenario.model_validate({"controller": {"method": method, "options": options}})
        )
