"""The lessons under `voila explorer.ipynb`, which serves no other notebook.

Their links lead back to that one page with ``?lesson=NAME``, and it shows the lesson in its place.
"""

import re
from functools import cache

import nbformat
from IPython import get_ipython
from IPython.display import Markdown, display

from ..kernel import request
from .serve import EXPLORER, NOTEBOOKS


def show_in_place() -> bool:
    """Display the lesson that the address asks for. False if there is none, or it is on show."""
    if not (unshown := _requested()):
        return False
    for cell in unshown.pop().cells:
        if cell.cell_type == "markdown":
            display(Markdown(re.sub(r"\]\((?:\.\./)?([\w-]+\.ipynb)\)", _relink, cell.source)))
        elif cell.cell_type == "code" and (shell := get_ipython()):
            shell.run_cell(cell.source)
    return True


@cache
def _requested() -> list[nbformat.NotebookNode]:
    name = request.query().get("lesson") if request.serves_one_notebook() else None
    shipped = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("lessons/*.ipynb")]
    return [nbformat.read(path, 4) for path in shipped if path.stem == name]


def _relink(link: re.Match[str]) -> str:
    query = "" if link[1] == EXPLORER else f"?lesson={link[1].removesuffix('.ipynb')}"
    return f"]({request.page_url()}{query})"
