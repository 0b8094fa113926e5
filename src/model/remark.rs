//! What a model remembers of its source.

/// Something about where a model came from. It makes no model differ from another.
#[derive(Clone, Debug, Default)]
pub(super) struct Remark<T>(pub(super) Vec<T>);

impl<T> PartialEq for Remark<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
