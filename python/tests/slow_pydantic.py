"""Fields of pydantic models."""

import unittest

from pydantic import BaseModel, ValidationError

from minilist import List, SortedList, ZeroBasedList


class Model(BaseModel):
    numbers: ZeroBasedList[int]
    anything: List = List()
    ranks: SortedList[float] = SortedList()


class Fields(unittest.TestCase):
    def test_items_are_validated_and_converted(self):
        model = Model(numbers=["1", 2], ranks=[2, 1])
        self.assertEqual(repr(model.numbers), "ZeroBasedList([1, 2])")
        self.assertEqual(repr(model.ranks), "SortedList([1.0, 2.0])")
        self.assertEqual(Model(numbers=ZeroBasedList(["3"])).numbers, [3])
        for wrong in (["one"], ZeroBasedList([None]), 5):
            self.assertRaises(ValidationError, Model, numbers=wrong)

    def test_a_valid_list_is_kept_with_its_nodes(self):
        numbers = ZeroBasedList([1000, 2000])
        self.assertIs(Model(numbers=numbers).numbers, numbers)

    def test_dumps(self):
        model = Model(numbers=[1], anything=["a"])
        self.assertEqual(
            repr(model.model_dump()), "{'numbers': [1], 'anything': ['a'], 'ranks': []}"
        )
        self.assertEqual(Model.model_validate_json(model.model_dump_json()), model)

    def test_json_schema(self):
        class Bare(BaseModel):
            numbers: ZeroBasedList[int]

        for mode in ("validation", "serialization"):
            schema = Bare.model_json_schema(mode=mode)["properties"]["numbers"]
            self.assertEqual((schema["type"], schema["items"]), ("array", {"type": "integer"}))
