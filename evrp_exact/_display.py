"""The hook through which a notebook shows a result or a report."""

from collections.abc import Callable
from typing import Any, ClassVar


class Displayable:
    """An object that a notebook shows as HTML. The package's `__init__` supplies the layout."""

    _layout: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return Displayable._layout(self)
