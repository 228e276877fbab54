//! Whatever a long list has been through, one more version of it costs only what changed.
//!
//! The lists here are too long for `World` to mirror. Like it, `History` owns a reference to each.

use super::allocator::{self, asked_bytes, live_bytes, refusing};
use super::c::*;
use super::item::Item;
use super::tests::{TINY, setting};
use crate::ops::random::Rng;
use crate::tree::LEAF;
use std::ptr::null_mut;

const LENGTH: i64 = 2048 * LEAF as i64;
/// What one turn may ask for, scratch included, and what it may keep. That is a few leaves and the
/// branches above them. A copy of all the branches alone is more than either.
const MOST_ASKED: usize = if TINY { 48 << 10 } else { 64 << 10 };
const MOST_KEPT: usize = if TINY { 8 << 10 } else { 20 << 10 };

struct History {
    rng: Rng,
    lists: [Handle; 3],
    /// The first is of the first list, as it began.
    snapshots: Vec<Handle>,
}

fn snapshot(list: Handle) -> Handle {
    let mut made = null_mut();
    assert_eq!(mini_list_snapshot(list, &mut made), MINI_OK);
    made
}

impl History {
    fn new(seed: u64, numbers: &[i64]) -> History {
        let lists = [numbers.len(), 0, 0].map(|count| {
            let mut list = null_mut();
            assert_eq!(mini_list_from_ints(numbers.as_ptr(), count, &mut list), MINI_OK);
            list
        });
        History { rng: Rng::new(seed), lists, snapshots: vec![snapshot(lists[0])] }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.below(bound as u64) as usize
    }

    /// From 0 to `most`, and often one of those two.
    fn up_to(&mut self, most: i64) -> i64 {
        [0, most, most, self.below(most as usize + 1) as i64][self.below(4)]
    }

    fn take_step(&mut self) {
        let a = self.below(5) % 3 * self.below(2);
        let (b, number) = ((a + 1 + self.below(2)) % 3, self.below(self.snapshots.len()));
        let (list, other, version) = (self.lists[a], self.lists[b], self.snapshots[number]);
        let (len, mut made) = (mini_list_length(list), null_mut());
        let first = len - self.up_to(len);
        let (count, column) = (self.up_to(len - first), self.below(4) as u32);
        let refused = self.below(1000) >> self.below(10);
        let refusals = [refused..refused + 1, refused..usize::MAX].get(self.below(8)).cloned();
        let operation = self.below(12);
        let (status, was_refused) = refusing(refusals.unwrap_or(0..0), || match operation {
            0..=1 => mini_list_snapshot(list, &mut made),
            2..=3 => mini_list_splice(list, first + 1, count, null_mut(), &mut made),
            4..=5 => mini_list_splice(list, first + 1, 0, other, null_mut()),
            6..=7 => mini_list_restore(list, version),
            8 => mini_list_revert(list, version),
            9 => mini_list_restore(list, other),
            10 if count > 0 => mini_list_set_weights_in(list, column, first + 1, &3, 1),
            _ => mini_list_insert(list, first + 1, Item::Nil.make().0),
        });
        assert!(status == MINI_OK || (was_refused && status == MINI_ERR_MEMORY));
        match operation {
            _ if made.is_null() => {}
            0..=1 => self.snapshots.push(made),
            _ => mini_list_release(std::mem::replace(&mut self.lists[b], made)),
        }
        if number > 0 && self.below(8) == 0 {
            mini_list_release(self.snapshots.remove(number));
        }
    }

    /// Edits the list, goes back to `version`, edits it again, and takes a snapshot. A node sits
    /// beside the first edit. Returns the bytes that were asked for, and those that are kept.
    fn take_turn(&mut self, list: Handle, version: Handle, reverts: bool) -> (usize, usize) {
        let (asked, live) = (asked_bytes(), live_bytes());
        let [first, second] = [(); 2].map(|()| 1 + self.below(LENGTH as usize / 2) as i64);
        let (value, mut node) = (Item::Int(-1).make(), null_mut());
        let go_back = if reverts { mini_list_revert } else { mini_list_restore };
        let statuses = [
            mini_list_node(list, first + 1, &mut node),
            match self.below(3) {
                0 => mini_list_set(list, first, value.0, null_mut()),
                1 => mini_list_insert(list, first, value.0),
                _ => mini_list_delete(list, first, null_mut()),
            },
            go_back(list, version),
            mini_list_set(list, second, value.0, null_mut()),
        ];
        assert_eq!((statuses, mini_node_is_attached(node)), ([MINI_OK; 4], reverts));
        mini_node_release(node);
        self.snapshots.push(snapshot(list));
        (asked_bytes() - asked, live_bytes().saturating_sub(live))
    }
}

#[test]
fn one_more_version_costs_a_few_leaves_after_any_history() {
    allocator::install();
    let (numbers, before): (Vec<i64>, _) = ((0..LENGTH).collect(), live_bytes());
    let first_seed = setting("MODEL_SEED", 1) << 32;
    let mut worst = (0, 0);
    for seed in
        (first_seed..).take(setting("MODEL_CASES", if TINY { 1500 } else { 200 }) as usize / 10)
    {
        let mut history = History::new(seed, &numbers);
        (0..history.below(30)).for_each(|_| history.take_step());
        for list in history.lists {
            // The version to go back to is the list as it is, or else an earlier one.
            let is_long = |list: &Handle| mini_list_length(*list) > LENGTH / 2;
            let mut versions: Vec<_> = history.snapshots.iter().copied().filter(is_long).collect();
            if is_long(&list) && history.below(2) == 0 {
                versions = vec![snapshot(list)];
                history.snapshots.push(versions[0]);
            }
            let version = versions[history.below(versions.len())];
            assert_eq!(mini_list_restore(list, version), MINI_OK);
            history.snapshots.push(snapshot(list));
            for reverts in [false, true, false, true] {
                let (asked, kept) = history.take_turn(list, version, reverts);
                worst = (worst.0.max(asked), worst.1.max(kept));
                assert!(
                    asked <= MOST_ASKED && kept <= MOST_KEPT,
                    "seed {seed}: asked for {asked} bytes, and kept {kept}"
                );
            }
        }
        history.lists.into_iter().chain(history.snapshots).for_each(|it| mini_list_release(it));
        assert_eq!(live_bytes(), before, "memory has leaked");
    }
    println!("at most {} bytes asked for, and {} kept", worst.0, worst.1);
}
