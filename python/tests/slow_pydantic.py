"""Fields of pydantic models."""

import unittest

from pydantic import BaseModel, ValidationError

from minilist import List, SortedDict, SortedList, SortedSet, ZeroBasedList


class Model(BaseModel):
    numbers: ZeroBasedList[int]
    anything: List = List()
    ranks: SortedList[float] = SortedList()


class Book(BaseModel):
    levels: SortedDict[int, float] = SortedDict()
    prices: SortedSet[int] = SortedSet()
    bare: tuple[SortedDict, SortedSet] | None = None


class Tables(unittest.TestCase):
    def test_they_are_validated_and_converted(self):
        book = Book(levels={"10": 1, 9: "2"}, prices=["10", 9, 9], bare=({2: 0, 1: 0}, {2, 1}))
        self.assertEqual(repr(book.levels), "SortedDict({9: 2.0, 10: 1.0})")
        self.assertEqual(repr(book.prices), "SortedSet([9, 10])")
        self.assertEqual(repr(book.bare), "(SortedDict({1: 0, 2: 0}), SortedSet([1, 2]))")
        for wrong in ({"one": 1}, SortedDict({"one": 1}), 5):
            self.assertRaises(ValidationError, Book, levels=wrong)
        for wrong in (["one"], SortedSet(["one"]), 5):
            self.assertRaises(ValidationError, Book, prices=wrong)
        self.assertIsNot(Book().levels, Book().levels)

    def test_a_valid_one_is_kept_and_a_converted_one_keeps_its_key(self):
        levels, prices = SortedDict({1000: 0.5}), SortedSet([1000])
        book = Book(levels=levels, prices=prices)
        self.assertTrue(book.levels is levels and book.prices is prices)
        book = Book(levels=SortedDict(int, {"1": 1, 1: 2}), prices=SortedSet(["1", 2.0], key=int))
        self.assertEqual(repr(book.levels), "SortedDict(<class 'int'>, {1: 2.0})")
        self.assertEqual(repr(book.prices), "SortedSet([1, 2], key=<class 'int'>)")

    def test_dumps_are_in_order(self):
        book = Book(levels={9: 1, 2: 1}, prices=[9, 2, 1000])
        text = '{"levels":{"2":1.0,"9":1.0},"prices":[2,9,1000],"bare":null}'
        self.assertEqual((book.model_dump_json(), Book.model_validate_json(text)), (text, book))
        self.assertEqual(repr(book.model_dump()["levels"]), "{2: 1.0, 9: 1.0}")
        self.assertEqual(Book(**book.model_dump()), book)

    def test_json_schema(self):
        class Bare(BaseModel):
            levels: SortedDict[str, int]
            prices: SortedSet[int]

        for mode in ("validation", "serialization"):
            levels, prices = Bare.model_json_schema(mode=mode)["properties"].values()
            self.assertEqual(levels["additionalProperties"], {"type": "integer"})
            self.assertEqual((prices["type"], prices["items"]), ("array", {"type": "integer"}))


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
