"""The one error that means "the input is wrong", as against a fault of symaoi."""


class InputError(ValueError):
    """Bad input. The command line prints it without a traceback and exits with 2."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause
