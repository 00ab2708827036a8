//! The workbench as a WebAssembly module. `site/worker.js` makes an instance for each question, as the server starts a
//! process: it writes the question at [`reserve`], calls [`answer`], and reads [`length`] bytes at [`address`].

#![expect(unsafe_code, reason = "a function is exported by `no_mangle`, which counts as unsafe")]

use std::cell::RefCell;

use kafka_driver::Bench;

thread_local! {
    /// The question, and then the reply or the message of a panic.
    static TEXT: RefCell<Vec<u8>> = RefCell::default();
}

/// Makes the text `length` bytes long, and gives its address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    TEXT.set(vec![0; length]);
    address()
}

/// Where the text is.
#[unsafe(no_mangle)]
pub extern "C" fn address() -> *mut u8 {
    TEXT.with_borrow_mut(|text| text.as_mut_ptr())
}

/// How long the text is.
#[unsafe(no_mangle)]
pub extern "C" fn length() -> usize {
    TEXT.with_borrow(Vec::len)
}

/// Replaces the question by its reply. If this traps, the text is the message of the panic, or empty if memory ran out.
#[unsafe(no_mangle)]
pub extern "C" fn answer(fuel: u64) {
    std::panic::set_hook(Box::new(|panic| TEXT.set(panic.to_string().into())));
    let (bench, question) = (kafka_javascript::install(Bench::default()), TEXT.take());
    // The size of the first stack is unknown here, so each `grow` that is not inside another allocates one.
    TEXT.set(kafka_core::grow(|| kafka_playground::answer(&bench, &question, fuel)).into());
}

/// The `custom` back end of `getrandom`. Only the table of names asks, for the seed of its hash, and zeros will do.
#[unsafe(no_mangle)]
unsafe fn __getrandom_v03_custom(seed: *mut u8, length: usize) -> Result<(), getrandom::Error> {
    // SAFETY: `getrandom` passes a buffer of this length.
    unsafe { seed.write_bytes(0, length) };
    Ok(())
}
