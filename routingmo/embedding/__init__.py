"""The Python side of csrc/routingmo.h."""
