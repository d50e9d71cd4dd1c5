"""What a data editor reports, decoded for every grid that can be edited."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

Cells = Mapping[str, Any]


@dataclass(frozen=True)
class Edits:
    """Rows are counted from 0, in the order of the frame that the editor was given."""

    changed: Mapping[int, Cells]
    added: tuple[Cells, ...]
    deleted: frozenset[int]

    @classmethod
    def read(cls, record: Mapping[str, Any]) -> Self:
        """`record` is the editor's entry in the session state."""
        deleted = frozenset(map(int, record["deleted_rows"]))
        changed = {int(at): dict(cells) for at, cells in record["edited_rows"].items() if int(at) not in deleted}
        return cls(changed, tuple(map(dict, record["added_rows"])), deleted)
