"""A user's text, made safe for a terminal."""


def printable(text: str, width: int = 10**6) -> str:
    """The text with control characters spelt out, and cut in the middle to ``width``."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    half = (width - 3) // 2
    return shown if len(shown) <= width else f"{shown[:half]}...{shown[-half:]}"
