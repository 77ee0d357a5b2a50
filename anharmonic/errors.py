"""The library's own exceptions."""


class InputError(ValueError):
    """An argument that has no meaning. The message says what would work."""

    def __init__(self, parameter: str, advice: str) -> None:
        super().__init__(f"{parameter}: {advice}")
        self.parameter = parameter
        self.advice = advice


class ConvergenceError(ArithmeticError):
    """A numerical method did not settle, so there is no number to give."""
