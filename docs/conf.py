"""Settings for `sphinx-build docs site`, which builds the manual."""

from typing import Any

from harmonica_core import __version__

project = html_title = "Harmonica Explorer"
release = __version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]
exclude_patterns = ["**/.ipynb_checkpoints"]
myst_heading_anchors = 3  # so that a link to a heading is written as on GitHub
nb_execution_mode = "off"  # the tests run the tutorials, and check the outputs that they hold

default_role = "code"
add_module_names = False
autodoc_mock_imports = ["jax"]  # an optional extra
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say more, with units
napoleon_use_ivar = True
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#5b3fd6", "color-brand-content": "#5b3fd6"},
    "dark_css_variables": {"color-brand-primary": "#b3a1ff", "color-brand-content": "#b3a1ff"},
}
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False


def _is_tuple_field(app: Any, what: str, name: str, member: Any, *_: Any) -> bool | None:
    """A named tuple's docstring describes its fields, so Python's stock text is left out."""
    return str(member.__doc__).startswith("Alias for field number") or None


def setup(app: Any) -> None:
    app.connect("autodoc-skip-member", _is_tuple_field)
