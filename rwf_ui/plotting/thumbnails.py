"""Rows of small pictures."""

import streamlit as st


def thumbnails(items: list[tuple[bytes, str]], per_row: int, key: str) -> None:
    """Captioned pictures in rows that keep their shape on a phone."""
    for first in range(0, len(items), per_row):
        columns = st.container(key=f"pair-{key}-{first}").columns(per_row, gap="xsmall", wrap=False)
        for column, (jpeg, caption) in zip(columns, items[first : first + per_row], strict=False):
            column.image(jpeg, caption, width="stretch", alt=caption)
