"""The PettingZoo environment. It needs the extra `marl`."""

from cosim.plugins.selection.parallel_env import Outcome, SidelinkEnv, observe, reward_delivery

__all__ = ["Outcome", "observe", "parallel_env", "reward_delivery"]

parallel_env = SidelinkEnv
