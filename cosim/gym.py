"""The Gymnasium environments. Importing this registers them."""

import gymnasium

from cosim.rope.path_choice_env import PathChoiceEnv

__all__ = ["PathChoiceEnv"]

gymnasium.register("cosim/PathChoice-v0", entry_point=f"{__name__}:PathChoiceEnv")
