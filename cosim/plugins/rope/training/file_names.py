"""The files of a data set and of a model."""

DATA_CARD, TRACKS = "dataset.json", "tracks.parquet"
MODEL_CARD, SCORES = "model.json", "scores.json"
STRENGTH_WEIGHTS, MOTION_WEIGHTS = "strength.safetensors", "motion.safetensors"
ROWS = "rows.safetensors"
