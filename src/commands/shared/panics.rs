//! Keeping quiet about panics that become errors.

/// The library catches calamine's panics, and gives an error that says what to do.
pub fn hush_damaged_workbooks() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}
