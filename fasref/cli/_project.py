"""The settings of `fasref imports` in a project's pyproject.toml."""

from __future__ import annotations

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

_KINDS: dict[str, type] = {
    "folder": str,
    "baseline": str,
    "exclude": list,
    "keep": list,
    "depth": int,
    "type-checking": bool,
    "functions": bool,
}
_KIND_NAMES = {
    str: "text",
    list: "a list of patterns",
    int: "a whole number",
    bool: "true or false",
}


def nearby(path: Path) -> str:
    """From the current folder, unless that is on another drive."""
    try:
        return os.path.relpath(path)
    except ValueError:
        return str(path)


def apply_settings(args: Namespace) -> Path | None:
    """Fill in what the command line leaves open, and add to its lists. Returns the file used."""
    path = None if args.no_config else _nearest(Path(os.path.abspath(args.folder or ".")))
    settings = _settings_in(path) if path else {}
    for key, value in settings.items():
        name = key.replace("-", "_")
        if isinstance(value, list):
            setattr(args, name, value + getattr(args, name))
        elif getattr(args, name) is None and path:
            is_path = isinstance(value, str)
            setattr(args, name, nearby(path.parent / value) if is_path else value)
    args.folder = args.folder or "."
    return path if settings else None


def _nearest(folder: Path) -> Path | None:
    for parent in folder, *folder.parents:
        if (parent / "pyproject.toml").is_file():
            return parent / "pyproject.toml"
        # What lies above is another project.
        if parent.name == "site-packages" or (parent / ".git").exists():
            break
    return None


def _settings_in(path: Path) -> dict[str, Any]:
    import tomllib

    try:
        tools = tomllib.loads(path.read_text("utf-8-sig")).get("tool", {})
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    found = tools.get("fasref", {}) if isinstance(tools, dict) else {}
    if not isinstance(found, dict):
        raise ValueError(f"{path}: tool.fasref must be a table")
    settings = {key.replace("_", "-"): value for key, value in found.items()}
    for key, value in settings.items():
        if key not in _KINDS:
            raise ValueError(
                f"{path}: [tool.fasref] has no setting {key!r}, only {', '.join(_KINDS)}"
            )
        is_mixed = isinstance(value, list) and not all(isinstance(item, str) for item in value)
        if type(value) is not _KINDS[key] or is_mixed:
            raise ValueError(f"{path}: {key} in [tool.fasref] must be {_KIND_NAMES[_KINDS[key]]}")
    return settings
