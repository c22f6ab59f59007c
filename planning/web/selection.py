from django.core.exceptions import BadRequest


def numbers(text: str, *sizes: int) -> list[int]:
    """Read part of a cell's name: numbers separated by full stops, each below its size."""
    parts = [int(part) if part.isdecimal() and len(part) < 6 else -1 for part in text.split(".")]
    if len(parts) != len(sizes) or not all(
        0 <= n < size for n, size in zip(parts, sizes, strict=True)
    ):
        raise BadRequest
    return parts
