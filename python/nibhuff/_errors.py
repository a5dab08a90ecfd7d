"""The exceptions. They give their public module, which is where pickles look for them."""


class Error(ValueError):
    """The input is not a whole, undamaged `.nh` file. The arguments are a message and an offset."""

    # There is no `__init__`, since the native module makes these and must run no Python code.
    __module__ = "nibhuff"

    @property
    def offset(self) -> int:
        """Where in the compressed input the fault was found, in bytes."""
        return int(self.args[1])

    @offset.setter
    def offset(self, offset: int) -> None:
        self.args = (self.args[0], offset)

    def __str__(self) -> str:
        return f"{self.args[0]} (at offset {self.offset})"


class SizeLimitError(Error):
    """The data is larger than `max_size`, or than the buffer given for it."""

    __module__ = "nibhuff"
