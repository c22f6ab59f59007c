"""The style sheet's colour for a figure, so that it is the same on every page."""

from ergonomics import ocra_index


def ocra_colour(index: float) -> str:
    """It goes by the method's own zones. A plant's limit does not move them."""
    return ocra_index.colour(index).value
