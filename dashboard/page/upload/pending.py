"""An upload in progress. The page holds its state and the store its files, so any server can go on."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, ValidationError

from dashboard.page.upload.streets import router_for
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.intake.choices import ASKS, SECTIONS, Choices
from solver.intake.draft import Draft, draft_region
from solver.intake.files.bundle import Bundle, open_files
from solver.intake.files.limits import MAX_BYTES, MAX_FILES, MAX_MEGABYTES
from solver.intake.files.table import File
from solver.intake.roles import guess_roles
from solver.intake.streets.limits import is_extract
from solver.messages import say

# All of an upload's files are in memory at once.
_FULL_FILES = 3


class Pending(BaseModel):
    """`files` maps names to the store's tokens."""

    files: Annotated[dict[str, str], Field(max_length=MAX_FILES)] = {}
    choices: Choices = Choices()

    def with_files(self, arrived: Mapping[str, str]) -> Self:
        """A corrected file takes the place of the one with its name, and the choices stay.

        Those of rows do not: if their column had gone, there would be no control to take them back.
        """
        if len(files := self.files | dict(arrived)) > MAX_FILES:
            raise InputError(say("An upload can have {most} files. Remove some.", most=MAX_FILES))
        replaced = any(self.files.get(name, token) != token for name, token in arrived.items())
        stale = {setting for setting, ask in ASKS.items() if replaced and ask.kind == "rows"}
        return self.model_validate({"files": files, "choices": self.choices.model_dump(exclude=stale)})

    def without_file(self, name: str) -> Self:
        files = {other: token for other, token in self.files.items() if other != name}
        return self.model_validate({"files": files, "choices": self.choices if files else {}})

    def following(self, planner: Planner, earlier_roles: Mapping[str, str | None]) -> Self:
        """Without the choices that were about a table whose place another has taken."""
        roles = guess_roles(self._bundle(planner).tables, self.choices.roles).roles
        vacated = {role for table, role in earlier_roles.items() if roles.get(table) != role}
        stale = {setting for own in SECTIONS if vacated & set(own.roles) for setting in own.part.asks()}
        return self.model_validate({"files": self.files, "choices": self.choices.model_dump(exclude=stale)})

    def with_choices(self, changes: Mapping[str, Any]) -> Self:
        try:
            return self.model_validate(
                {"files": self.files, "choices": self.choices.model_dump() | dict(changes)}
            )
        except ValidationError:
            raise InputError(say("That value cannot be used. Choose another.")) from None

    def draft(self, planner: Planner) -> Draft:
        return draft_region(self._bundle(planner), self.choices, router=router_for(planner, self.files))

    def _bundle(self, planner: Planner) -> Bundle:
        tables = tuple((name, token) for name, token in self.files.items() if not is_extract(name))
        return _opened(planner, tables, self.choices.encoding)


@lru_cache(maxsize=2)
def _opened(planner: Planner, tokens: tuple[tuple[str, str], ...], encoding: str | None) -> Bundle:
    files: list[File] = []
    for name, token in tokens:
        data = planner.unstash(token)
        if data is None:
            return Bundle(faults=[say("{file} was added too long ago. Add it again.", file=name)])
        files.append(File(name, data))
        if sum(len(file.data) for file in files) > _FULL_FILES * MAX_BYTES:
            most = _FULL_FILES * MAX_MEGABYTES
            return Bundle(
                faults=[say("The files come to more than {most} MB in all. Remove some.", most=most)]
            )
    return open_files(files, encoding)
