"""What only the browser can do for a page: outlive its kernel, know its address, weigh a file."""

from .page import connect
from .upload import Upload, files_in

__all__ = ["Upload", "connect", "files_in"]
