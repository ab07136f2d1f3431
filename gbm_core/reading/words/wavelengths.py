"""From a wavelength in air to that in vacuum."""

from typing import TypeVar

from ...arrays import Array

_Lengths = TypeVar("_Lengths", float, Array)


def vacuum_wavelength(in_air: _Lengths) -> _Lengths:
    """In nm, for dry air at 15 °C and one atmosphere. It holds from about 200 nm up.

    The index is that of Peck and Reeder, J. Opt. Soc. Am. 62, 958 (1972), which NIST's tables use.

    >>> round(vacuum_wavelength(588.99509), 4)
    589.1583
    """
    in_vacuum = in_air
    for _ in range(2):  # the index is a function of the wavelength in vacuum
        square = (1000 / in_vacuum) ** 2
        excess = 8060.51 + 2480990 / (132.274 - square) + 17455.7 / (39.32957 - square)
        in_vacuum = in_air * (1 + 1e-8 * excess)
    return in_vacuum
