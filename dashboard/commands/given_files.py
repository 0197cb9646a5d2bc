"""The files on `prepare`'s command line, and the roles that its options give their tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from solver.intake.choices import Role
from solver.intake.columns.guesses import is_located
from solver.intake.files.bundle import Bundle, load, open_files
from solver.intake.files.table import Table
from solver.intake.roles import fittest, guess_roles, not_used, several_fit
from solver.messages import listing


class Given(NamedTuple):
    """For the `unsettled` roles, several sheets or layers fit."""

    bundle: Bundle
    roles: dict[str, Role]
    unsettled: list[Role]


def layer_flag(role: Role) -> str:
    return "--layer" if role == "units" else f"--{role}-layer"


def open_given(
    sources: Sequence[Path], paths: Mapping[Role, Path], layers: Mapping[Role, str], encoding: str | None
) -> Given:
    """A role's layer is sought in the role's own file if it has one, and otherwise in the sources."""
    bundle = open_files(list(dict.fromkeys(file for source in sources for file in load(source))), encoding)
    given = Given(bundle, {}, [])
    if bundle.tables:
        given.roles.update(
            {_layer(bundle, role, name): role for role, name in layers.items() if role not in paths}
        )
    guessed = guess_roles(bundle.tables, given.roles).roles if paths else {}
    units = next((bundle.tables[name] for name, role in guessed.items() if role == "units"), None)
    for role, path in paths.items():
        own = open_files(load(path), encoding)
        bundle.faults += own.faults
        if not own.tables:
            continue
        best = (
            [_layer(own, role, layers[role])]
            if role in layers
            else fittest(role, list(own.tables.values()), units)
        )
        is_source = any(source.resolve() in (path.resolve(), path.resolve().parent) for source in sources)
        if len(best) > 1:
            bundle.faults.append(several_fit(best))
            given.unsettled.append(role)
        elif len(own.tables) > 1 and not is_source:
            bundle.notes.append(not_used([name for name in own.tables if name not in best]))
        _add(given, own.tables[best[0]], role, path, is_source=is_source)
    if "units" in layers:
        _pass_over_the_rest(given, sources)
    return given


def _add(given: Given, table: Table, role: Role, path: Path, *, is_source: bool) -> None:
    tables, name = given.bundle.tables, table.name
    others = (other for other in tables.values() if other.name != name)
    is_needed = name in given.roles or not any(map(is_located, others))
    if name in tables and (is_needed or not is_source):
        # Files in different folders may share a name, and one file may have two roles.
        name = f"{name} (--{role})" if is_source or str(path) in tables else str(path)
    tables[name], given.roles[name] = replace(table, name=name), role


def _pass_over_the_rest(given: Given, sources: Sequence[Path]) -> None:
    """Once the units are named, what else is packed with them needs no role. A file named itself does."""
    named = {source.name for source in sources}
    roles = guess_roles(given.bundle.tables, given.roles)
    tied = {name for names in roles.ties for name in names}
    if spare := [name for name, role in roles.roles.items() if role is None and name not in named | tied]:
        given.roles.update(dict.fromkeys(spare, "unused"))
        given.bundle.notes.append(not_used(spare))


def _layer(bundle: Bundle, role: Role, layer: str) -> str:
    """By its whole name, or by any part that only one has."""
    for fits in (
        lambda name: name == layer or name.endswith((f": {layer}", f"/{layer}")),
        lambda name: layer.casefold() in name.rpartition(": ")[2].casefold(),
    ):
        if len(found := list(filter(fits, bundle.tables))) == 1:
            return found[0]
    raise click.BadParameter(
        f"The sheets and layers are: {listing(bundle.tables, 30)}.", param_hint=layer_flag(role)
    )
