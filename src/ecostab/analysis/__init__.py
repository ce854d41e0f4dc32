"""The questions that an ecologist asks of one web. `run.analyze` answers them all."""
