"""An upload in progress. The page holds its state and the store its files, so any server can go on."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BaseModel, Field, ValidationError

from dashboard.page.upload.large_files import expired, postcodes_in
from dashboard.page.upload.misfits import without_misfits
from dashboard.page.upload.streets import router_for
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.intake.choices import ASKS, Choices
from solver.intake.draft import Draft, draft_region
from solver.intake.files.bundle import Bundle, open_files
from solver.intake.files.limits import MAX_BYTES, MAX_FILES, MAX_MEGABYTES
from solver.intake.files.table import File
from solver.intake.streets.limits import is_extract
from solver.intake.today.postcodes import Directory
from solver.messages import Message, say

# All of an upload's files are in memory at once.
_FULL_FILES = 3
_HEADERS_KEPT = 40
# The choices that are made for each table, by its name.
_BY_TABLE = ("roles", *(setting for setting, ask in ASKS.items() if ask.kind == "columns"))


class Reviewed(NamedTuple):
    """`set_aside` are the label and value of each choice that does not fit the files as they are now."""

    draft: Draft
    set_aside: list[tuple[Message, str]]


class Pending(BaseModel):
    """`files` maps names to the store's tokens. No change of files forgets a choice.

    `headers` are those of the tables that a choice names, by which a mended copy is recognised.
    """

    files: Annotated[dict[str, str], Field(max_length=MAX_FILES)] = {}
    choices: Choices = Choices()
    headers: dict[str, list[str]] = {}

    def with_files(self, arrived: Mapping[str, str]) -> Self:
        """A corrected file takes the place of the one with its name."""
        if len(files := self.files | dict(arrived)) > MAX_FILES:
            raise InputError(say("An upload can have {most} files. Remove some.", most=MAX_FILES))
        return self.model_copy(update={"files": files})

    def without_file(self, name: str) -> Self:
        return self.model_copy(update={"files": {n: token for n, token in self.files.items() if n != name}})

    def with_choices(self, changes: Mapping[str, Any]) -> Self:
        try:
            choices = Choices.model_validate(self.choices.model_dump() | dict(changes))
        except ValidationError:
            raise InputError(say("That value cannot be used. Choose another.")) from None
        return self.model_copy(update={"choices": choices})

    def following(self, planner: Planner) -> Self:
        """A table with most of the columns of one that has gone takes over what was chosen for that one."""
        now = {
            name: list(table.columns)[:_HEADERS_KEPT] for name, table in self._open(planner)[0].tables.items()
        }
        known, changes = self.headers | now, {}
        for setting in _BY_TABLE:
            chosen = dict(getattr(self.choices, setting))
            for old in [name for name in chosen if name not in now and chosen[name] != "unused"]:
                heirs = [
                    name for name in now if name not in chosen and _are_alike(now[name], known.get(old, []))
                ]
                if len(heirs) == 1:
                    chosen[heirs[0]] = chosen.pop(old)
            changes[setting] = chosen
        named = {name for chosen in changes.values() for name in chosen}
        headers = {name: columns for name, columns in known.items() if name in named}
        return self.with_choices(changes).model_copy(update={"headers": headers})

    def review(self, planner: Planner) -> Reviewed:
        bundle, postcodes = self._open(planner)
        choices = self.choices.model_copy(update={"as_recommended": True})
        set_aside: list[tuple[Message, str]] = []
        while True:
            draft = draft_region(bundle, choices, router=router_for(planner, self.files), postcodes=postcodes)
            choices, misfits = without_misfits(choices, draft.report)
            if not misfits:
                return Reviewed(draft, set_aside)
            set_aside += misfits

    def draft(self, planner: Planner) -> Draft:
        return self.review(planner).draft

    def _open(self, planner: Planner) -> tuple[Bundle, list[Directory]]:
        tables = tuple((name, token) for name, token in self.files.items() if not is_extract(name))
        return _opened(planner, tables, self.choices.encoding)


def _are_alike(first: list[str], second: list[str]) -> bool:
    return 2 * len(set(first) & set(second)) > max(len(first), len(second))


@lru_cache(maxsize=2)
def _opened(
    planner: Planner, tokens: tuple[tuple[str, str], ...], encoding: str | None
) -> tuple[Bundle, list[Directory]]:
    files: list[File] = []
    directories: list[Directory] = []
    faults: list[Message] = []
    size = 0
    for name, token in tokens:
        if (data := planner.unstash(token)) is None:
            faults.append(expired(name))
            continue
        if (size := size + len(data)) > _FULL_FILES * MAX_BYTES:
            most = _FULL_FILES * MAX_MEGABYTES
            return Bundle(
                faults=[say("The files come to more than {most} MB in all. Remove some.", most=most)]
            ), []
        try:
            if directory := postcodes_in(planner, name, data):
                directories.append(directory)
            else:
                files.append(File(name, data))
        except InputError as error:
            faults += error.messages
    return Bundle(faults=faults) if faults else open_files(files, encoding), directories
