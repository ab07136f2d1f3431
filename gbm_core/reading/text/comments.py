"""Comment lines, `# key: text`, written so that the text cannot become a row or a formula."""

import re

# A spreadsheet starts a new cell after a comma or semicolon, even within a comment. An apostrophe
# keeps that cell from being a formula or an open quotation, and a last comma from being padding.
_RISKY = r"""(?='*+(?:[-=+@"]|$))"""
_ESCAPE = re.compile(rf"([,;] *+){_RISKY}")
_UNESCAPE = re.compile(rf"([,;] *+)'{_RISKY}")


def one_line(text: str) -> str:
    """`text` with each run of spaces, line breaks and control characters made one space."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def comment_line(key: str, text: str) -> str:
    r"""One comment line of a CSV file, without its line ending.

    >>> print(comment_line("system", "mine\n0,=1+1"))
    # system: mine 0,'=1+1
    """
    return _ESCAPE.sub(r"\1'", one_line(f"# {key}: {text}"))


def cell_text(text: str) -> str:
    """Text as one cell of a CSV file, which no spreadsheet takes for a formula."""
    text = re.sub(r"^(?=[-=+@'])", "'", one_line(text))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;|&"#!%/]', text) else text


def comment_text(line: str) -> str:
    """The text of a comment line, less the quotes and empty cells that a spreadsheet adds."""
    line = line.rstrip(",;\t ").lstrip(",;\t ")
    if line.startswith('"'):
        line = re.sub(r'"("?)', r"\1", line).rstrip(",;\t ")
    return _UNESCAPE.sub(r"\1", one_line(line.lstrip("#%!/")))
