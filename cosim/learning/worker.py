"""A second process, which trains the smaller networks while the first trains the strength model."""

from pathlib import Path

from cosim.cache import cached
from cosim.files import hash_file
from cosim.learning import code_hashes
from cosim.learning.file_names import DATA_CARD, MOTION_WEIGHTS
from cosim.learning.train_capnet import train_capnet
from cosim.learning.train_motion import train_motion
from cosim.learning.train_sight import train_sight
from cosim.progress import Progress

_V2V_STEPS_PER_STEP = 4
_V2V_STEPS_PER_V2I_STEP = 3  # The direct link has half the inputs and far fewer examples


class Worker:
    def train(self, data: str, obstacles: str, v2v_steps: int) -> list[str]:
        """The folders of the motion model and the sight model. Every predictor shares them."""
        source, steps = Path(data), max(1, v2v_steps // _V2V_STEPS_PER_STEP)
        recipe = [code_hashes.of_training(), hash_file(source / DATA_CARD), steps]
        quiet = Progress(shown=False)
        motion = cached("motions", recipe, lambda entry: train_motion(source, steps, entry, quiet))
        sight = cached(
            "sights",
            recipe,
            lambda entry: train_sight(
                source, Path(obstacles), motion / MOTION_WEIGHTS, steps, entry
            ),
        )
        return [str(motion), str(sight)]

    def train_direct(self, data: str, v2v_steps: int, file: str) -> None:
        steps = max(1, v2v_steps // _V2V_STEPS_PER_V2I_STEP)
        train_capnet(Path(data), "v2i", steps, Progress(shown=False)).save(Path(file))
