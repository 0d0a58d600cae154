"""A picture measured by one plain Fourier transform: the experiment, how a run on it turned out, and one update."""
