"""From a list of stops to tasks at their true places along the streets."""
