"""A user's program for mypy and pyright. Each rejects a `type: ignore` that hides no error."""

from dataclasses import dataclass
from decimal import Decimal

from minilist import List, Node, Seq, SortedDict, SortedList, SortedSet, ZeroBasedList


@dataclass
class Row:
    score: int


def first(node: Node[int]) -> int:
    node.list.append(1)
    return node.value


numbers = ZeroBasedList([1])
first(numbers.node(0))
numbers.node(0).list.append(1)
numbers.node(0).list.append("one")  # type: ignore[arg-type]
List([1]).node(1).list.put(2)
List([1]).node(1).list.append(2)  # type: ignore[attr-defined]

total: int = List([1]).sum() + Seq([True]).sum() + List([2]).product()
price: Decimal = List([Decimal(1)]).sum()
whole: int = List([0.5]).sum()  # type: ignore[assignment]

rows = List([Row(1)])
rows.sort(key=lambda row: row.score)
rows.sort(key=lambda row: row.typo)  # type: ignore[attr-defined]
rows.max(key=lambda row: row.typo)  # type: ignore[attr-defined]
rows.node(1).move_sorted(key=lambda row: row.typo)  # type: ignore[attr-defined]

numbers.restore(numbers.snapshot())
numbers.insert_weighted(0, 5, 20).weight += 1
numbers.insert_weighted(0, 5, [20, 1], column=1)
numbers.revert(numbers.snapshot())
added: int = numbers.diff(rows)[0][3] + numbers.weights(1)[0] + numbers.offset(0, 1)
numbers.revert(rows)  # type: ignore[arg-type]
position, within = numbers.seek(numbers.total_weight)
numbers.appendleft("one")  # type: ignore[arg-type]

scores = SortedList([3, 1])
scores.add(scores.floor(2, 0) + sum(scores.irange(1, 3)) + scores[1:][0])
least: int = scores.ceiling(2)  # type: ignore[assignment]
ranked = SortedList([Row(1)], key=lambda row: row.score)
place: int = ranked.bisect_key_left(1) + ranked.snapshot()[0].score
ranked.add(1)  # type: ignore[arg-type]
scores.revert(scores.snapshot())
depth: int = scores.offset(scores.bisect_left(1.5)) + scores.insert_sorted(2, weight=5)
scores.revert(ranked)  # type: ignore[arg-type]

names = SortedDict({1: "one"})
plain: dict[int, str] = names | {2: "two"}
name: str = names.peekitem(0)[1] + names.values()[0] + names.items()[-1][1] + names.pop(1, "")
number: int = names.keys()[0] + next(names.irange(0.5)) + SortedDict(abs, {1: 2})[1]
number = SortedDict(one=1)["one"] + SortedDict([("one", 1)])["one"]
names["one"] = "one"  # type: ignore[index]
seen = SortedSet([1]) | [2]
number = seen[0] + seen.pop() + (seen - {1})[1:][0]
seen.add("one")  # type: ignore[arg-type]
