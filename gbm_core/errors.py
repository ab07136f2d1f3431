"""The errors that the package raises on purpose. Each message names a cause and a way out."""


class GBMError(Exception):
    """Base of every error of this package. Its text can be shown to a user as it is."""


class InputError(GBMError, ValueError):
    """The input is malformed: a file, a unit, a formula or a setting."""


class ReconstructionError(GBMError):
    """The input is well formed, but one stage cannot go on."""

    def __init__(self, stage: str, cause: str, advice: str) -> None:
        super().__init__(stage, cause, advice)
        self.stage, self.cause, self.advice = stage, cause, advice

    def __str__(self) -> str:
        return f"The {self.stage} stage failed. {self.cause} {self.advice}"


class Cancelled(GBMError):
    """Raised by a progress callback to stop the long computation that called it."""
