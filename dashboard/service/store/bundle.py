"""A store's lasting entries in one zip file, to take to another machine."""

import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from dashboard.service.store import FORMAT
from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.fronts import FRONT, Front
from dashboard.service.store.links import LINK, decode_link_part
from dashboard.service.store.plans import LOADED, PLAN, SHARED, decode_plan
from dashboard.service.store.regions import REGION, is_upload
from dashboard.service.store.shortlists import SHORTLIST, decode_shortlist
from solver.errors import InputError
from solver.json_file import refuse_newer
from solver.messages import say
from solver.region.stored import fingerprint, region_from_bytes

# Each kind refers only to those before it, so an import that is cut short leaves nothing dangling.
KINDS = REGION, PLAN, FRONT, SHARED, LOADED, SHORTLIST, LINK
_DECODERS = {PLAN: decode_plan, FRONT: Front.decoded, SHORTLIST: decode_shortlist, LINK: decode_link_part}

_MANIFEST = "gp-districts-bundle.json"
_KEY = re.compile(f"({'|'.join(KINDS)})([0-9a-z]{{1,40}}(?:/[0-9a-z]{{1,40}}){{0,2}})")
_LARGEST_ENTRY = 500 * 2**20


def export_bundle(store: Store, path: Path, leave_out: set[str]) -> tuple[list[str], list[str]]:
    """Gives the keys written, and those passed over as damaged."""
    written, damaged = [], []
    unfinished = path.with_name(path.name + ".part")
    try:
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as bundle:
            bundle.writestr(_MANIFEST, json.dumps({"format": FORMAT}))
            for key in (key for kind in KINDS for key in store.keys(kind) if key not in leave_out):
                data = store.get(key)
                if data is not None and _is_sound(key, data):
                    bundle.writestr(key, data)
                    written.append(key)
                elif data is not None:
                    damaged.append(key)
        unfinished.replace(path)
    except OSError as error:
        raise InputError(say("Cannot write {file}: {reason}.", file=path, reason=error.strerror)) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
    return written, damaged


def import_bundle(store: Store, path: Path) -> list[str]:
    """Add to what the store holds, and give the bundle's keys. All is checked before anything is written."""
    with _opened(path) as bundle:
        entries = [entry for entry in bundle.infolist() if entry.filename != _MANIFEST and not entry.is_dir()]
        for entry in entries:
            if entry.file_size > _LARGEST_ENTRY or not _is_sound(entry.filename, bundle.read(entry)):
                raise Damaged(entry.filename)
        keys = [entry.filename for kind in KINDS for entry in entries if entry.filename.startswith(kind)]
        for key in keys:
            store.update(key, partial(_merged, key, bundle.read(key)))
    return keys


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as bundle:
            with bundle.open(_MANIFEST) as manifest:
                refuse_newer(json.loads(manifest.read(1000))["format"], FORMAT, path)
            yield bundle
    except OSError as error:
        raise InputError(say("Cannot read {file}: {reason}.", file=path, reason=error.strerror)) from None
    except (Damaged, zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError):
        reason = say("{file} is damaged, or is no bundle. Make one with `cache export`.", file=path)
        raise InputError(reason) from None


def _merged(key: str, incoming: bytes, present: bytes | None) -> bytes | None:
    if present is None or not _is_sound(key, present):
        return incoming
    if not key.startswith(FRONT):
        return None
    ours, theirs = Front.decoded(key, present), Front.decoded(key, incoming)
    if not ours.solves:
        return incoming
    return ours.changed(closed=ours.closed or theirs.closed).with_solves(*theirs.solves).encoded()


def _is_sound(key: str, data: bytes) -> bool:
    if not (match := _KEY.fullmatch(key)):
        return False
    kind, name = match.groups()
    try:
        if kind == REGION:
            return fingerprint(region_from_bytes(data)) == name or is_upload(name)
        if check := _DECODERS.get(kind):
            check(name, data)
    except InputError:
        return False
    return True
