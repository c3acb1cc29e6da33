"""From a scenario's `map` to a SUMO net, the obstacles on it, and the base stations."""
