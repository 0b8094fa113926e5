"""What is raised, and what is warned of."""


class Error(Exception):
    """Any error of tstar's own."""


class InputError(Error, ValueError):
    """Bad input. The message names the place, the cause and the remedy."""


class WorkLimitError(Error):
    """Nothing can be given within the work limit.

    Where part of an answer is known, it is returned instead, with "undecided" for the rest.
    """


class InternalError(Error, RuntimeError):
    """A bug in tstar. No answer was given, and other calls are not affected."""


class Note(UserWarning):
    """How an input was taken or tidied. The command prints these as `note:`."""


class Caution(UserWarning):
    """A reason why the answer may be wrong. The command prints these as `warning:`."""
