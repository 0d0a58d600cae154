"""The paper's experiments, as sweeps of independent, seeded trials."""
