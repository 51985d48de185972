"""A solver for linear arithmetic whose every answer comes with a checked certificate."""

__version__ = "0.1.0"
