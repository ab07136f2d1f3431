"""What only the browser can do for a page: outlive its kernel, know its address, weigh a file."""

from .page import connect
from .upload import Upload, content_of

__all__ = ["Upload", "connect", "content_of"]
