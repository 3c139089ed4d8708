"""The ES modules of page/ as one script, since a page that is opened from a file cannot import others."""

from __future__ import annotations

import re
from importlib.resources import files

# The only forms that these modules use.
_IMPORT = re.compile(r'^import (\{[\w, ]+\}) from "\./(\w+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:class|const|function) (\w+))", re.MULTILINE)


def script_of(module: str) -> str:
    """The module of this name after all that it imports, each in a scope of its own."""
    scopes: dict[str, str] = {}
    _add(module, scopes)
    return "\n".join(scopes.values())


def _add(module: str, scopes: dict[str, str]) -> None:
    source = (files(__package__) / "page" / f"{module}.js").read_text("utf-8")
    for _, imported in _IMPORT.findall(source):
        if imported not in scopes:
            _add(imported, scopes)
    body = _EXPORT.sub("", _IMPORT.sub(r"const \1 = \2$;", source))
    scopes[module] = f"const {module}$ = (() => {{\n{body}\nreturn {{ {', '.join(_EXPORT.findall(source))} }};\n}})();"
