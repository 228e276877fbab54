//! Sequences of C calls against the model in `src/model`, with allocations refused in half of them.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((mode, steps)) = bytes.split_first() {
        minilist::run_model(steps, mode % 2 == 1);
    }
});
