"""GET /v1/{family}/{quantity}: one route for each entry of the catalogue."""

import inspect
import re
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from anharmonic import InputError
from app import query
from app.problems import Refusal, documented
from app.rendering import Body
from app.routes.jobs import Job, job_response
from app.service import service_of
from workers.catalogue import CATALOGUE, entry_for
from workers.catalogue.spec import Spec

router = APIRouter()

_PREFER_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,12})"?\s*(?:$|[,;])', re.IGNORECASE)


async def get_result(request: Request) -> Response:
    spec, rendering, delivery = query.read(
        _entry_at(request.url.path), request.query_params.multi_items()
    )
    service = service_of(request)
    if body := await service.result(spec, rendering):
        return _send(body, "hit")
    if delivery.cached:
        detail = "cached: this result is not in the cache. Leave out cached=true to compute it."
        raise Refusal(404, detail, parameter="cached")
    record = await run_in_threadpool(service.start, spec)
    seconds = _preferred_wait(request) if delivery.wait is None else delivery.wait
    record = await service.wait(record, seconds, request.is_disconnected)
    if record.state == "failed":
        raise Refusal(500 if record.fault else 422, record.error or "The job failed.")
    if record.state == "cancelled":
        raise Refusal(409, "The job was cancelled. Ask again to start it anew.")
    if record.unfinished:
        return job_response(record, 202)
    if body := await service.result(spec, rendering):
        return _send(body, "fwd=miss")
    raise Refusal(
        503, "The table left the cache before it was sent. Ask again.", {"Retry-After": "1"}
    )


def _entry_at(path: str) -> type[Spec]:
    *_, family, quantity = path.split("/")
    try:
        entry = entry_for(quantity)
    except InputError as error:
        raise Refusal(404, str(error), parameter="quantity") from None
    if entry.family != family.lower():
        name = entry.model_fields["quantity"].default
        raise Refusal(
            404, f"quantity: {name} is at /v1/{entry.family}/{name}.", parameter="quantity"
        )
    return entry


def _preferred_wait(request: Request) -> float:
    """A preference that cannot be read is ignored, as RFC 7240 says."""
    match = _PREFER_WAIT.search(",".join(request.headers.getlist("prefer")))
    return min(int(match[1]), query.MAX_WAIT) if match else query.DEFAULT_WAIT


def _send(body: Body, cache_status: str) -> Response:
    return Response(
        body.data, headers={**body.headers, "Cache-Status": f"anharmonic; {cache_status}"}
    )


def _parameters(entry: type[Spec]) -> list[dict[str, Any]]:
    """The query is read by hand, to refuse what FastAPI would ignore, so it is described by hand."""
    parameters = []
    for name, model in query.parameters_of(entry).items():
        schema = model.model_json_schema()["properties"][name]
        parameter = {
            "name": name,
            "in": "query",
            "required": model.model_fields[name].is_required(),
        }
        parameter["description"] = schema.pop("description", "")
        if "default" in schema and schema["default"] is None:  # A query has no null.
            del schema["default"]
            options = [option for option in schema.pop("anyOf") if option != {"type": "null"}]
            schema |= options[0] if len(options) == 1 else {"anyOf": options}
        if name in entry.example:
            parameter["example"] = entry.example[name]
        parameters.append({**parameter, "schema": schema})
    return parameters


for _name, _entry in CATALOGUE.items():
    _summary, _, _description = inspect.cleandoc(_entry.__doc__ or "").partition("\n\n")
    router.add_api_route(
        f"/v1/{_entry.family}/{_name}",
        get_result,
        operation_id=f"get_{_name.replace('-', '_')}",
        tags=[_entry.family],
        summary=_summary.rstrip("."),
        description=_description,
        response_model=_entry.result,
        response_description="The result.",
        responses={
            202: {"model": Job, "description": "The job has not ended yet. Ask again."},
            **documented(
                {
                    404: "With `cached=true`: the result is not in the cache.",
                    409: "The job was cancelled.",
                    422: "Bad or too costly input, or the job met a limit.",
                }
            ),
        },
        openapi_extra={"parameters": _parameters(_entry)},
    )

# Other letter cases, and a helpful answer to an unknown quantity.
for _family in dict.fromkeys(entry.family for entry in CATALOGUE.values()):
    router.add_api_route(f"/v1/{_family}/{{quantity}}", get_result, include_in_schema=False)
