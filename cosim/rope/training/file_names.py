"""The files of a data set and of a model."""

DATA_CARD, TRACKS, LINKS = "dataset.json", "tracks.parquet", "links.parquet"
MODEL_CARD, SCORES = "model.json", "scores.json"
STRENGTH_WEIGHTS, MOTION_WEIGHTS = "strength.safetensors", "motion.safetensors"
SIGHT_WEIGHTS = "sight.safetensors"
