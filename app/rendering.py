"""From a stored table to the bytes that are sent."""

import base64
import hashlib
from typing import NamedTuple

from anharmonic import InputError
from app.query import Rendering
from workers.catalogue.series_spec import add_decimals
from workers.catalogue.spec import Spec
from workers.results import Result, Series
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
    data = _json(result)
    digest = hashlib.sha256(data)
    headers = {
        "Content-Type": "application/json",
        "ETag": f'"{digest.hexdigest()}"',
        "Repr-Digest": f"sha-256=:{base64.b64encode(digest.digest()).decode()}:",
    }
    return Body(data, headers)


def _json(result: Result) -> bytes:
    """Term by term, since one call for a large table would hold up every other thread."""
    if not isinstance(result, Series):
        return result.model_dump_json(exclude_none=True).encode() + b"\n"
    frame = result.model_copy(update={"terms": []}).model_dump_json(exclude_none=True).encode()
    before, _, after = frame.partition(b'"terms":[]')
    terms = b",".join(term.model_dump_json(exclude_none=True).encode() for term in result.terms)
    return b"".join([before, b'"terms":[', terms, b"]", after, b"\n"])
