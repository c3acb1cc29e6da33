"""The loss models: the street model, GEMV² and the open road."""
