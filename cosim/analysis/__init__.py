"""Reading a run folder: `cosim.load` and the views of `cosim trace`."""
