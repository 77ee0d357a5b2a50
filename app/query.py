"""From the names and values that a user gave to a canonical request."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple, TypeVar
from urllib.parse import urlencode

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from anharmonic import InputError, inputs
from workers.catalogue.names import likely
from workers.catalogue.spec import Spec, lower_case, whole

MAX_DIGITS = 10_000
DEFAULT_WAIT, MAX_WAIT = 10, 600

Model = TypeVar("Model", bound=BaseModel)
Pairs = Iterable[tuple[str, Any]]


def _seconds(value: Any) -> float:
    if not 0 <= (seconds := inputs.rational("wait", value)) <= MAX_WAIT:
        raise InputError("wait", f"give a number of seconds from 0 to {MAX_WAIT}.")
    return float(seconds)


class Rendering(BaseModel):
    """How a result is written. None of this starts a job."""

    model_config = ConfigDict(frozen=True)

    digits: Annotated[int, Field(ge=1, le=MAX_DIGITS), whole(1, MAX_DIGITS)] | None = Field(
        None, description="Add a correctly rounded `decimal` with this many digits to each term."
    )
    format: Annotated[Literal["json"], lower_case] | None = None


class Delivery(BaseModel):
    model_config = ConfigDict(frozen=True)

    wait: Annotated[float, Field(ge=0, le=MAX_WAIT), BeforeValidator(_seconds)] | None = Field(
        None,
        description=f"Seconds to wait for the job before answering 202. The default is {DEFAULT_WAIT}, "
        "or what a `Prefer: wait=N` header says.",
    )
    cached: bool = Field(False, description="Never start work: answer the result, or 404.")


class Query(NamedTuple):
    spec: Spec
    rendering: Rendering
    delivery: Delivery


def parameters_of(entry: type[Spec], *, delivery: bool = True) -> dict[str, type[BaseModel]]:
    """Each parameter that a quantity takes, with the model that reads it."""
    owners: dict[str, type[BaseModel]] = dict.fromkeys(entry.model_fields, entry)
    del owners["quantity"]
    for model in (Rendering, Delivery) if delivery else (Rendering,):
        owners |= {name: model for name in model.model_fields if name not in owners}
    if entry.family != "series" and owners["digits"] is Rendering:
        del owners["digits"]
    return owners


def read(entry: type[Spec], pairs: Pairs, *, delivery: bool = True) -> Query:
    owners, given = parameters_of(entry, delivery=delivery), by_name(pairs)
    for name in given:
        if name not in owners:
            raise InputError(
                printable(name),
                f"{entry.model_fields['quantity'].default} has no such parameter."
                f"{likely(name, owners)} It takes {', '.join(owners)}.",
            )

    def part(model: type[Model]) -> Model:
        return validated(model, {k: v for k, v in given.items() if owners[k] is model})

    return Query(part(entry), part(Rendering), part(Delivery))


def printable(name: str) -> str:
    return inputs.quoted(name)[1:-1]


def by_name(pairs: Pairs) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for spelling, value in pairs:
        name = spelling.strip().lower()
        if name in given:
            raise InputError(printable(name), "it is given twice. Give it once.")
        given[name] = value
    return given


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(values)
    except ValidationError as failure:
        first = failure.errors()[0]
        if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
            raise cause from None
        name = str(first["loc"][0])
        if first["type"] == "missing":
            raise InputError(
                name, f"it is required. {model.model_fields[name].description}"
            ) from None
        advice = (
            "give true or false" if "bool" in first["type"] else first["msg"].replace("Input", "it")
        )
        raise InputError(name, f"{advice}.") from None


def path_of(spec: Spec, rendering: Rendering | None = None) -> str:
    parameters = spec.parameters | (rendering.model_dump(exclude_none=True) if rendering else {})
    return f"/v1/{spec.family}/{spec.quantity}?{urlencode(parameters, safe='/,')}"
