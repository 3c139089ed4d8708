"""The instance, memory, random numbers and the signal to stop."""
