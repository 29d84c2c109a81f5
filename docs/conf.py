"""Sphinx's settings. The source folder is the project's root, so that relative links hold."""

project = "fasref"
extensions = ["myst_parser"]
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md"]
myst_heading_anchors = 3
html_theme = "furo"
html_title = "fasref"
html_show_copyright = False
