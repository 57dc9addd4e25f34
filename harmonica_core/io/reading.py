"""Open a light-curve file, whatever its name says it is."""

import warnings
from collections.abc import Mapping
from typing import Any

from . import binary_files, whtlt_files
from .light_curve import LightCurve
from .source import Source, content_of, name_of


def read_light_curve(
    source: Source, *, columns: Mapping[str, str | int] | None = None, name: str | None = None
) -> LightCurve:
    """Read a light curve from a file.

    The format is recognised from the content, whatever the file is called. Text tables, FITS,
    HDF5, netCDF, NumPy and Excel files open, and the manual's page "Light-curve files" lists the
    pipelines whose output is understood. The times are not converted to another clock here,
    since `fit` does that.

    Args:
        source: The file's path, or its bytes. It may be gzipped, and may hold up to 256 MB once
            it is unpacked.
        columns: Which column is which, such as `{"time": 2, "flux": "SAP_FLUX"}`. The keys are
            "time", "flux" or "magnitude", "error" and "wavelength". Each value is a column's name,
            or its number counted from 1. Any that you leave out are found by their usual names,
            as all are with the default, None.
        name: What to call the light curve in messages and results. The default, None, uses the
            file's name.

    Returns:
        A `LightCurve`. Its `notes` say which columns were used and which rows were dropped.

    Raises:
        ValueError: If the file cannot be read, or it is unclear which column is which. The
            message says what to do.

    Examples:
        >>> from pathlib import Path
        >>> from harmonica_core.fit import read_light_curve
        >>> rows = ["time,flux", "0.0,1.0", "0.1,0.99", "0.2,1.0"]
        >>> _ = Path("transit.csv").write_text("\\n".join(rows))
        >>> read_light_curve("transit.csv")
        transit.csv: 3 times over 4.8 h, 1 channel
    """
    name = name_of(source, name)
    try:
        with warnings.catch_warnings(action="ignore"):
            content = content_of(source, binary_files.STARTS)
            return LightCurve(**_fields(content, columns or {}), name=name)
    except ValueError as error:
        raise ValueError(f"Cannot read {name}: {str(error).rstrip('.')}.") from error


def _fields(content: bytes, columns: Mapping[str, str | int]) -> dict[str, Any]:
    from . import text_files

    if content.startswith(binary_files.STARTS):
        return binary_files.read(content, columns, text_files.read)
    return (whtlt_files if whtlt_files.is_whtlt(content) else text_files).read(content, columns)
