"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from sim.settings import OFFERED, Settings

Command = Callable[..., None]


def _setting(name: str) -> Any:
    about = OFFERED[name]
    metavar = "|".join(about.choices) if about.choices else about.metavar
    option = Option(about.flag, metavar=metavar, help=about.hint)
    return Annotated[Settings.__annotations__[name], option]


def with_settings(**defaults: Any) -> Callable[[Command], Command]:
    """Give a command an option for every setting, in place of its first parameter."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            command(Settings(**{name: given.pop(name) for name in OFFERED}), **given)

        usual, kind = Settings(**defaults), Parameter.POSITIONAL_OR_KEYWORD
        offered = [
            Parameter(name, kind, default=getattr(usual, name), annotation=_setting(name))
            for name in OFFERED
        ]
        parameters = [*offered, *list(signature(command).parameters.values())[1:]]
        vars(run)["__signature__"] = Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


VehicleName = Annotated[str, Option("--vehicle", metavar="NAME_OR_FILE", help="The vehicle.")]
SessionOut = Annotated[
    Path | None, Option("--out", metavar="DIR", help="The session's folder; must hold none yet.")
]
Json = Annotated[bool, Option("--json", help="Print JSON only.")]
