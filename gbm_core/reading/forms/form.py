"""What a form of table is, and what it finds."""

from collections.abc import Callable
from typing import NamedTuple

from ..header.columns import Sheet
from ..rows.entries import Numbered
from ..rows.facts import Mass
from ..rows.records import Record
from ..rows.values import Values
from ..text.statements import Statements
from ..text.table import Table
from ..words.numbers import Quantity


class Found(NamedTuple):
    """The measurements of a table, and what else it tells. The file's own statements come first.

    of_molecule: whether the table speaks of v and J, so that its units must suit a molecule.
    """

    measured: list[Numbered]
    of_molecule: bool = False
    mass: Mass | None = None
    system: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    threshold: float | None = None
    bond_length: Quantity | None = None


class Form(NamedTuple):
    """One kind of table.

    sheet: the table's columns, or None if it is not of this kind. It may get a header alone.
    measurements: from the values, which the shared steps have read, checked and told apart.
    arranged: the sheet as those steps are to see it.
    headed: the records with what headings, such as "P branch", add to their states.
    usual_unit: of energy, where none is stated.
    """

    sheet: Callable[[Table], Sheet | None]
    measurements: Callable[[Values, Statements], Found]
    arranged: Callable[[Sheet, Statements], Sheet] = lambda sheet, said: sheet
    headed: Callable[[Values, Statements], list[Record]] = lambda values, said: values.records
    usual_unit: str = ""
