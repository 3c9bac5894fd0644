"""Rows of small pictures for a notebook."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable


def contact_sheet(pictures: Iterable[tuple[str, bytes]], text: str) -> str:
    """HTML with some PNG files, each over its caption, and then a text."""

    def figure(caption: str, png: bytes) -> str:
        image = f'<img alt="" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        label = f"<figcaption>{html.escape(caption)}</figcaption>"
        return f'<figure style="display: inline-block; margin: 4px; text-align: center">{image}{label}</figure>'

    return f"<div>{''.join(figure(*own) for own in pictures)}</div><pre>{html.escape(text)}</pre>"
