"""The exceptions. They give their public module, which is where pickles look for them."""


class Error(ValueError):
    """The input is not a whole, undamaged `.nh` file."""

    __module__ = "nibhuff"

    offset: int
    """Where in the compressed input the fault was found, in bytes."""

    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message, offset)
        self.offset = offset

    def __str__(self) -> str:
        return f"{self.args[0]} (at offset {self.offset})"


class SizeLimitError(Error):
    """The data is larger than `max_size`, or than the buffer given for it."""

    __module__ = "nibhuff"
