"""The reader's options by the names of their controls, and its advice in those terms."""

import re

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


def for_the_page(said: object) -> str:
    """A warning or an error, with a control in place of each option.

    >>> from gbm_core.errors import Advice
    >>> for_the_page(Advice("Give it, as in ", Option("mass", "1.5 u"), "."))
    'Give it, as in “1.5 u” under Mass.'
    """
    text = worded(said, _control).replace("--table", UPLOAD_TABLE)
    return re.sub(
        r'--(mass|labels|columns) (?:"([^"]+)"|(\w+(?:,\w+)*))',
        lambda flag: _control(Option(flag[1], flag[2] or flag[3])),
        typeset(text),
    )


def _control(option: Option) -> str:
    if option.name == "table":
        return UPLOAD_TABLE
    label = label_of(option.name)
    return f"“{option.value}” under {label}" if option.value else label
