"""From a stored table to the bytes that are sent."""

import base64
import hashlib
from typing import NamedTuple

from anharmonic import InputError
from app.query import Rendering
from workers.catalogue.series_spec import add_decimals
from workers.catalogue.spec import Spec
from workers.results import Series
from workers.settings import Settings, variable
from workers.table import Table


class Body(NamedTuple):
    data: bytes
    headers: dict[str, str]


def render(spec: Spec, table: Table, rendering: Rendering, settings: Settings) -> Body:
    result = spec.answer(table)
    if rendering.digits and isinstance(result, Series):
        largest = int(settings.max_table_mb * 1e6 / len(result.terms))
        if rendering.digits > largest:
            raise InputError(
                "digits",
                f"the result would be too large. For this many terms the largest is {largest}, "
                f"and the server's {variable('max_table_mb')} raises it.",
            )
        add_decimals(result, rendering.digits)
    data = result.model_dump_json(exclude_none=True).encode() + b"\n"
    digest = hashlib.sha256(data)
    headers = {
        "Content-Type": "application/json",
        "ETag": f'"{digest.hexdigest()}"',
        "Repr-Digest": f"sha-256=:{base64.b64encode(digest.digest()).decode()}:",
    }
    return Body(data, headers)
