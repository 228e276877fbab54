"""Makes, revives and collects random garbage. Run it under PYTHONMALLOC=debug with some seeds."""

import gc
import random
import sys
import weakref

from minilist import DetachedError, List, Seq, ZeroBasedList


class Named(List):
    def __init__(self, items):
        super().__init__(items)
        self.name = "named"


class Holder:
    def __init__(self, world):
        self.world, self.held = world, []


class Finalized(Holder):
    def __del__(self):
        self.world.finalize(self)


def new_function():
    """Calling one that the collector has cleared crashes, and is otherwise the same as "whole"."""

    def function():
        return str("whole")  # noqa: UP018

    function.held = []
    return function


class World:
    def __init__(self, seed):
        self.rng, self.roots, self.nodes, self.watches = random.Random(seed), [], [], []
        self.faults, self.is_over = [], False

    def inspect(self, item):
        """Whatever can be reached must not have been cleared."""
        if callable(item):
            is_whole = item() == "whole" and hasattr(item, "held")
        elif isinstance(item, Holder):
            is_whole = hasattr(item, "held")
        elif isinstance(item, Named):
            is_whole = item.name == "named"
        else:
            is_whole = True
        if not is_whole:
            self.faults.append(f"a cleared {type(item).__name__}")

    def use_node(self):
        node = self.rng.choice(self.nodes)
        try:
            found = self.rng.choice(
                [lambda: node.list, lambda: [node.value], lambda: node.list.copy()]
            )()
        except DetachedError:
            return
        for item in (found, *found):
            self.inspect(item)
        if self.rng.random() < 0.2 and not self.is_over:
            self.roots.append(found)

    def finalize(self, holder):
        for _ in range(self.rng.randrange(3) if self.nodes else 0):
            self.use_node()
        for part in gc.get_referents(*holder.held):
            gc.get_referents(part, part)
        for items in holder.held:
            if isinstance(items, List) and items and self.rng.random() < 0.3:
                self.nodes.append(items.node(1))
                self.inspect(self.nodes[-1].value)
        if self.rng.random() < 0.3 and not self.is_over:
            self.roots.append(self.rng.choice([holder, *holder.held]))

    def build(self):
        rng = self.rng
        makers = [lambda: Holder(self), lambda: Finalized(self), new_function]
        owners = [rng.choice(makers)() for _ in range(rng.randrange(1, 6))]
        known = owners + self.roots[-2:] + [1, "text"]
        for _ in range(rng.randrange(1, 4)):
            kind = rng.choice([List, ZeroBasedList, Named, lambda items: List(items).const()])
            # A constant copy would copy the lists inside too.
            items = kind([(x,) if isinstance(x, List) else x for x in rng.choices(known, k=3)])
            self.nodes += items.nodes()
            holder = rng.choice([lambda same: same, iter, reversed, Seq, lambda x: iter(Seq(x))])
            rng.choice(owners).held.append(holder(items))
            if type(items) is List and not items.is_frozen and rng.random() < 0.3:
                rng.choice(owners).held.append(steps := items.permutations())
                next(steps)
        for owner in owners:
            owner.held += rng.choices(known, k=rng.randrange(3))
        self.watches += map(weakref.ref, owners)
        if rng.random() < 0.5:
            self.roots.append(rng.choice(owners))

    def step(self):
        choice = self.rng.random()
        if choice < 0.3:
            self.build()
        elif choice < 0.55 and self.roots:
            del self.roots[self.rng.randrange(len(self.roots))]
        elif choice < 0.7 and self.nodes:
            self.use_node()
        else:
            gc.collect(self.rng.randrange(3))
        del self.nodes[:-30]


def check(seed):
    world = World(seed)
    gc.set_threshold(world.rng.choice([0, 1, 7, 50]), 2, 2)
    for _ in range(80):
        world.step()
    world.is_over = True
    world.roots.clear()
    # Each round may be the first to see what a finalizer of the last one used.
    for _ in range(20):
        gc.collect()
    assert not world.faults, (seed, world.faults)
    assert not any(node.is_attached for node in world.nodes), seed
    assert not any(isinstance(each, (Holder, List, ZeroBasedList)) for each in gc.get_objects()), (
        seed
    )


if __name__ == "__main__":
    gc.freeze()
    for number in range(*map(int, sys.argv[1:])):
        check(number)
    print("whole")
