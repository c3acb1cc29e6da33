"""A second process, which trains the smaller networks while the first trains the strength model."""

from pathlib import Path

from cosim.base.cache import cached
from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.rope.training import code_inputs
from cosim.rope.training.file_names import DATA_CARD, MOTION_WEIGHTS
from cosim.rope.training.train_capnet import train_capnet
from cosim.rope.training.train_motion import train_motion
from cosim.rope.training.train_sight import train_sight

_V2V_STEPS_PER_STEP = 4
_V2V_STEPS_PER_V2I_STEP = 3  # The direct link has half the inputs and far fewer examples


class TrainingWorker:
    """Its results are files, since weights do not cross the wire."""

    def train(self, data: Path, obstacles: Path, v2v_steps: int) -> tuple[Path, Path]:
        """The folders of the motion model and the sight model. Every predictor shares them."""
        steps = max(1, v2v_steps // _V2V_STEPS_PER_STEP)
        recipe = [code_inputs.of_training(), hash_file(data / DATA_CARD), steps]
        quiet = Progress(shown=False)
        motion = cached("motions", recipe, lambda entry: train_motion(data, steps, entry, quiet))
        sight = cached(
            "sights",
            recipe,
            lambda entry: train_sight(data, obstacles, motion / MOTION_WEIGHTS, steps, entry),
        )
        return motion, sight

    def train_direct(self, data: Path, v2v_steps: int, file: Path) -> None:
        """The CAPNet of the direct link."""
        steps = max(1, v2v_steps // _V2V_STEPS_PER_V2I_STEP)
        train_capnet(data, "v2i", steps, Progress(shown=False)).save(file)
