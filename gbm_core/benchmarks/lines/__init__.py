"""The spectral fit on what spectroscopists bring: `sets` of `molecules`, beside a `dunham` fit."""

from .tables import measure_lines

__all__ = ["measure_lines"]
