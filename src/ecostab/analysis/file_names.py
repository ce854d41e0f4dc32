"""The names of users' files, as text for tables."""


def encodable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which no table can store."""
    return text.encode("utf-8", "backslashreplace").decode()
