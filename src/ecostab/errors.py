"""The errors that ecostab raises on purpose. The command prints them without a traceback."""


class EcostabError(Exception):
    """A failure whose message names its cause."""


class InputError(EcostabError, ValueError):
    """An argument, parameter or file that cannot be used."""
