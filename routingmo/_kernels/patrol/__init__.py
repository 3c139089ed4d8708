"""The kernels of patrols."""
