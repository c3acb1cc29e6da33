"""The Gymnasium environments. Importing this registers them."""

import gymnasium

from cosim.plugins.rope.load_balance_env import LoadBalanceEnv
from cosim.plugins.rope.path_choice_env import PathChoiceEnv

__all__ = ["LoadBalanceEnv", "PathChoiceEnv"]

gymnasium.register("cosim/PathChoice-v0", entry_point=f"{__name__}:PathChoiceEnv")
gymnasium.register("cosim/LoadBalance-v0", entry_point=f"{__name__}:LoadBalanceEnv")
