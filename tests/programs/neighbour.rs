//! A second Rust static library, which neighbour.c links beside fusionset. Unlike fusionset it
//! unwinds on a panic, so it works only if it keeps its own copy of the Rust runtime.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour_catches_a_panic() -> bool {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err()
}
