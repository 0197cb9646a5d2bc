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
from solver.intake.roles import guess_roles, not_used, several_fit, together, units_of
from solver.intake.today.postcode_stream import directory_at
from solver.intake.today.postcodes import Directory
from solver.messages import listing


class Given(NamedTuple):
    """For the `unsettled` roles, several sheets or layers fit. `postcodes` are too large to be tables."""

    bundle: Bundle
    roles: dict[str, Role]
    unsettled: list[Role]
    postcodes: list[Directory]


def layer_flag(role: Role) -> str:
    return "--layer" if role == "units" else f"--{role}-layer"


def open_given(
    sources: Sequence[Path],
    paths: Mapping[Role, Sequence[Path]],
    layers: Mapping[Role, Sequence[str]],
    encoding: str | None,
) -> Given:
    """A role's layers are sought in the role's own files if it has any, and otherwise in the sources."""
    bundle = open_files(list(dict.fromkeys(file for source in sources for file in load(source))), encoding)
    given = Given(bundle, {}, [], [])
    for role, names in layers.items():
        if bundle.tables and role not in paths:
            given.roles.update({_layer(list(bundle.tables), role, name): role for name in names})
    units = units_of(bundle.tables, guess_roles(bundle.tables, given.roles).roles) if paths else None
    for role, several in paths.items():
        opened = {}
        for path in several:
            if role == "postcodes" and (directory := directory_at(path)):
                given.postcodes.append(directory)
            else:
                opened[path] = open_files(load(path), encoding)
                bundle.faults += opened[path].faults
        known = [name for file in opened.values() for name in file.tables]
        named = [_layer(known, role, name) for name in layers.get(role, ()) if known]
        for path, file in opened.items():
            is_source = any(source.resolve() in (path.resolve(), path.resolve().parent) for source in sources)
            for name in _tables_for(given, file, role, named, units, is_source=is_source):
                _add(given, file.tables[name], role, path, is_source=is_source)
    if "units" in layers:
        _pass_over_the_rest(given, sources)
    return given


def _tables_for(
    given: Given, file: Bundle, role: Role, named: list[str], units: Table | None, *, is_source: bool
) -> list[str]:
    """Those of one file's tables that the user has `named`, or else those that fit the role."""
    chosen = [name for name in file.tables if name in named]
    ways = [chosen] if chosen or not file.tables else together(role, list(file.tables.values()), units)
    if len(ways) > 1:
        given.bundle.faults.append(several_fit(role, [name for names in ways for name in names]))
        given.unsettled.append(role)
    elif not is_source and (spare := [name for name in file.tables if name not in ways[0]]):
        given.bundle.notes.append(not_used(spare))
    return ways[0]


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
    if spare := [
        name for name, role in roles.roles.items() if role is None and name not in named | roles.tied
    ]:
        given.roles.update(dict.fromkeys(spare, "unused"))
        given.bundle.notes.append(not_used(spare))


def _layer(names: Sequence[str], role: Role, layer: str) -> str:
    """By its whole name, or by any part that only one has."""
    for fits in (
        lambda name: name == layer or name.endswith((f": {layer}", f"/{layer}")),
        lambda name: layer.casefold() in name.rpartition(": ")[2].casefold(),
    ):
        if len(found := list(filter(fits, dict.fromkeys(names)))) == 1:
            return found[0]
    raise click.BadParameter(f"The sheets and layers are: {listing(names, 30)}.", param_hint=layer_flag(role))
