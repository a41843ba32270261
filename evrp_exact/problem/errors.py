"""The exceptions that the package raises."""


class Error(Exception):
    """Base of every error of this package."""


class InputError(Error, ValueError):
    """An instance, a plan or an option is wrong. The message names the place and the cause."""


class UnsupportedError(InputError):
    """The input is sound, but the chosen method cannot treat it exactly."""
