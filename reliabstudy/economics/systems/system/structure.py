"""A block diagram as a study writes it."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from reliabstudy.economics.life_model import RepairableSpec, take_model, take_repair
from reliabstudy.plugin import Context, Words, listed
from reliabstudy.stats.systems.block_diagram import Group, Unit

_MOST_UNLIKE = 200

Members = Annotated[tuple["BlockSpec", ...], Field(max_length=200)]


class BlockSpec(RepairableSpec):
    """A unit with a `life`, or a group: `series`, `parallel` or `k_out_of_n`."""

    name: Words | None = Field(None, description="A unit's name. By default the id of its life.")
    series: Members = Field((), description="Blocks that must all work.")
    parallel: Members = Field((), description="Blocks of which one is enough.")
    k_out_of_n: Members = Field((), description="Blocks of which `k` must work.")
    k: int | None = Field(None, ge=1, description="How many of `k_out_of_n` must work.")
    count: int = Field(
        1, ge=1, le=1_000_000, description="Copies of this block in the group that lists it."
    )

    @property
    def members(self) -> tuple["BlockSpec", ...]:
        return self.series or self.parallel or self.k_out_of_n

    @property
    def size(self) -> int:
        return sum(member.count for member in self.members)

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if sum(map(bool, (self.life, self.series, self.parallel, self.k_out_of_n))) != 1:
            raise ValueError("give a block exactly one of life, series, parallel and k_out_of_n")
        if self.repairs_given > bool(self.life):
            raise ValueError("give repair or repair_time, not both, and only beside a life")
        if (self.k is None) == bool(self.k_out_of_n):
            raise ValueError("k_out_of_n and k, the number that must work, go together")
        if self.k and self.k > self.size:
            raise ValueError(f"k is {self.k}, but the group has {self.size}; lower k or add count")
        if self.k and len(self.members) > 1 and self.size > _MOST_UNLIKE:
            raise ValueError(
                f"k_out_of_n takes up to {_MOST_UNLIKE} unlike blocks; write like ones as one "
                "block with a count"
            )
        return self


def build(structure: BlockSpec, context: Context) -> Group:
    """The diagram, with a distinct name for each unit."""
    seen: Counter[str] = Counter()

    def block(spec: BlockSpec) -> Unit | Group:
        if spec.life is None:
            needed = spec.k or (1 if spec.parallel else spec.size)
            return Group(needed, tuple((block(each), each.count) for each in spec.members))
        name = spec.name or "/".join(spec.life.ids)
        seen[name] += 1
        life = take_model(context, spec.life, "structure")
        repair = take_repair(context, spec, life, "structure")
        return Unit(name + (f" ({seen[name]})" if seen[name] > 1 else ""), life, repair)

    return Group(1, ((block(structure), 1),))


def in_words(block: Unit | Group) -> str:
    """'all of (motor and 1 of (2 × pump))'."""
    if isinstance(block, Unit):
        return block.name
    parts = [
        (f"{count:,} × " if count > 1 else "") + in_words(each) for each, count in block.members
    ]
    size = sum(count for _, count in block.members)
    needed = "all" if block.needed == size else f"{block.needed:,}"
    return parts[0] if size == 1 else f"{needed} of ({listed(parts)})"
