"""Results as HTML: a self-contained page, and a notebook's display.

`content` says what the page of each kind of result holds, and `render` fills the templates with it.
"""

from .render import Invocation, embed, notebook_html, page_html, write_page

__all__ = ["Invocation", "embed", "notebook_html", "page_html", "write_page"]
