"""Small pieces of English that many messages share."""


def counted(count: int, noun: str) -> str:
    """Such as "1 year" and "1,200 years"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"
