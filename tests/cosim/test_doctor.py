import subprocess
import sys

import pytest

from cosim import RunError
from cosim.run import doctor


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    compile_library = ["c++", "-shared", "-x", "c++", "/dev/null", "-o"]
    subprocess.run([*compile_library, "libabsent.so"], cwd=tmp_path, check=True)
    linking = ["-Wl,--no-as-needed", "-L.", "-labsent"]
    subprocess.run([*compile_library, "user.so", *linking], cwd=tmp_path, check=True)
    (tmp_path / "libabsent.so").unlink()
    monkeypatch.setattr(doctor, "_binaries", lambda: [tmp_path / "user.so"])
    with pytest.raises(RunError, match=r"lacks libabsent\.so"):
        doctor.require_healthy()


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install libgl1 libatomic1"),
        ("dnf", "sudo dnf install mesa-libGL libatomic"),
    ],
)
def test_the_cure_is_a_command_for_this_system(monkeypatch, manager, command):
    monkeypatch.setattr(doctor.shutil, "which", lambda name: name == manager)
    assert command in doctor.describe_cure(["libGL.so.1", "libatomic.so.1"])


@pytest.mark.parametrize(
    ("arguments", "needed", "banned"),
    [
        (["-m", "cosim", "--help"], "typer", "torch"),
        (["-c", "import pyrope.capnet.model"], "torch", "cosim"),
    ],
)
def test_imports_stay_within_their_layer(arguments, needed, banned):
    command = [sys.executable, "-X", "importtime", *arguments]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in listed.splitlines()}
    assert needed in loaded
    assert not {banned, "cppyy", "ns", "libsumo", "sumolib", "traci"} & loaded
