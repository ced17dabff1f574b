"""Fails a strict build if a page would load anything from another host."""

import re
from typing import Any

from mkdocs.plugins import get_plugin_logger

_REMOTE = re.compile(r'<(?:link [^>]*href|\w+ [^>]*src)="((?:https?:)?//[^"]*)"')
_log = get_plugin_logger("offline")


def on_post_page(output: str, page: Any, **_: Any) -> None:
    for address in _REMOTE.findall(output):
        _log.warning(f"{page.file.src_uri} loads {address}, but the manual must work offline")
