//! The package's classes and functions: arguments in, results out.

mod arguments;
mod bridge;
mod indices;
mod list;
mod list_order;
mod moves;
mod node;
mod node_iterator;
mod pickles;
mod reductions;
mod rng;
mod seq;
mod sequence_methods;
mod shared;
mod slice;
mod sorted_list;
mod sorted_methods;
mod versions;
mod weights;
mod zero_based;
mod zero_based_slices;

use crate::store::prelude::*;

pub fn add_all(module: &Obj) -> Res<()> {
    let parts = [
        list::add_class,
        zero_based::add_class,
        sorted_list::add_classes,
        node::add_class,
        node_iterator::add_class,
        slice::add_class,
        seq::add_class,
        rng::add_class,
        bridge::add_functions,
    ];
    parts.iter().try_for_each(|add| add(module))
}
