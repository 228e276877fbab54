"""The check of unguarded exports finds a planted panic."""

import unittest

from check_unguarded import parse, way_to_panic

CODE = """
0000000000000010 <mini_quick>:
      10:	jne    14 <mini_quick+0x4>
      14:	jmp    30 <guarded>

0000000000000020 <mini_planted>:
      20:	call   40 <helper<u8>>

0000000000000030 <guarded>:
      30:	call   40 <helper<u8>>
      34:	call   50 <std::panicking::catch_unwind::cleanup>

0000000000000040 <helper<u8>>:
      40:	call   60 <core::panicking::panic_bounds_check>

0000000000000050 <std::panicking::catch_unwind::cleanup>:
      50:	ret

0000000000000060 <core::panicking::panic_bounds_check>:
      60:	ud2
"""


class Ways(unittest.TestCase):
    def test_a_guard_ends_the_way(self):
        self.assertEqual(way_to_panic(parse(CODE), 0x10), [])

    def test_a_panic_behind_a_helper_is_found(self):
        way = ["mini_planted", "helper<u8>", "core::panicking::panic_bounds_check"]
        self.assertEqual(way_to_panic(parse(CODE), 0x20), way)
