"""What would break on Debian 12's Python 3.11.2, whichever Python runs the tests."""

import re

from tests.support.installing import CHECKOUT


def test_no_group_has_a_possessive_quantifier():
    """Before 3.11.5, `re` matches those wrongly. An atomic group, (?>(?:…)*), means the same."""
    sources = [*CHECKOUT.glob("gbm_core/**/*.py"), *CHECKOUT.glob("widgets/**/*.py")]
    assert sources
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")
    assert [path.name for path in sources if possessive.search(path.read_text("utf-8"))] == []
