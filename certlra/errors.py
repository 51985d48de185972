"""The ways in which a run ends without an answer."""


class InputError(Exception):
    """The input cannot be used. The message names the place and the cause."""


class OutOfTimeError(Exception):
    """The deadline has passed."""


class SelfCheckError(Exception):
    """The checker rejected a certificate of ours, which is a bug in the solver."""
