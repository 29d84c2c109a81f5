"""Sphinx's settings. The source folder is the project's root, so that relative links hold."""

project = "fasref"
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.viewcode"]
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md"]
myst_heading_anchors = 3
html_theme = "furo"
html_title = "fasref"
html_show_copyright = False

# Docstrings put code between single backticks, as Markdown does.
default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
# The docstrings give each type in words.
autodoc_typehints = "none"
numpydoc_show_class_members = False
