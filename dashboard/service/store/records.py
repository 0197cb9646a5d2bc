"""How things are written down: validated JSON, and ids made from content."""

import hashlib
import json
import re
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from dashboard.service.store.base import Damaged


class Record(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")

    def encoded(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode()

    @classmethod
    def decoded(cls, key: str, data: bytes) -> Self:
        try:
            return cls.model_validate_json(data)
        except ValidationError as error:
            raise Damaged(key) from error


def content_id(data: bytes) -> str:
    """96 bits: short enough for a QR code, and too many to guess."""
    return hashlib.sha256(data).hexdigest()[:24]


def settings_id(settings: Any) -> str:
    return content_id(json.dumps(settings, sort_keys=True).encode())


def is_id(text: object) -> bool:
    """Ids come from links, so they are checked before they become part of a key."""
    return isinstance(text, str) and re.fullmatch(r"[0-9a-z]{1,40}", text) is not None
