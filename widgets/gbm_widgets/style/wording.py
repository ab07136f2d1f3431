"""The reader's options by the names of their controls, and its advice in those terms."""

from gbm_core.errors import Option, worded

from .notation import typeset

#: The controls that are not simply called as their field of `ReadOptions`.
_LABELS = {
    "energy_unit": "Energy",
    "length_unit": "Length",
    "n_column": "Count n",
    "energy_sign": "Sign",
    "bond_length": "Bond",
    "electronic_state": "State",
}
UPLOAD_TABLE = "Upload a table of V(r)"


def label_of(option: str) -> str:
    return _LABELS.get(option, option.replace("_", " ").capitalize())


def answer_label(option: str, value: str, meaning: str) -> str:
    """For the button that gives this answer to one of the reader's questions."""
    if option == "columns":
        return typeset(f"Read {meaning}")
    return typeset(f"{'Rows ' if option == 'rows' else ''}{value}: {meaning}")


def for_the_page(said: object) -> str:
    """A warning or an error, with a control in place of each option.

    >>> from gbm_core.errors import Advice
    >>> for_the_page(Advice("Give it, as in ", Option("mass", "1.5 u"), "."))
    'Give it, as in “1.5 u” under Mass.'
    """
    return typeset(worded(said, _control))


def _control(option: Option) -> str:
    if option.name == "table":
        return UPLOAD_TABLE
    label = label_of(option.name)
    return f"“{option.value}” under {label}" if option.value else label
