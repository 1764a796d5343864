"""Models that are written in Python: their state, and all that `setup`, `step` and `report` use."""
