"""One seed and a stored model give the same tables on another processor, and on one core."""

import os
import subprocess

import pyarrow.parquet as pq
import pytest
from support import COSIM, QUICK_TRAINING, cosim_command, document, set_options

# Each library then takes the way that it would on a processor without AVX or fused multiply-add.
OLD_PROCESSOR = {
    "ATEN_CPU_CAPABILITY": "default",
    "MKL_CBWR": "COMPATIBLE",
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX512F,-AVX2,-FMA,-AVX",
}


@pytest.fixture(scope="module")
def model(main_folder, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained") / "model"
    done = cosim_command("train", "manhattan", *set_options(QUICK_TRAINING), "--out", folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("method", ["rope", "rope-plus"])
def test_the_tables_are_the_same_to_the_last_bit(model, tmp_path, method):
    keys = {"controller.method": method, "duration_s": 3, "trace.report": False}
    keys |= {"controller.model": model}
    command = [*COSIM, "run", "manhattan", *set_options(keys), "--out"]
    subprocess.run([*command, tmp_path / "here"], check=True, capture_output=True)
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    subprocess.run(
        [*one_core, *command, tmp_path / "there"],
        env=os.environ | OLD_PROCESSOR,
        check=True,
        capture_output=True,
    )
    assert document(tmp_path / "here", "summary") == document(tmp_path / "there", "summary")
    assert document(tmp_path / "here", "summary")["paths"]["hops"] > 1
    for file in (tmp_path / "here").glob("*.parquet"):
        assert pq.read_table(file) == pq.read_table(tmp_path / "there" / file.name), file.name
