//! What must stay with an answer, wherever it is sent.

use super::markup::sentence;
use crate::{Model, paper};

/// That its model is one of the paper's, if it is, and then each warning as a sentence.
pub(crate) fn caveats(model: &Model, warnings: &[String]) -> Vec<String> {
    let illustration = "This model is an illustration from the paper. \
                        It is not an estimate, and says nothing about any real site.";
    let illustration = paper::is_illustration(model).then(|| illustration.to_owned());
    illustration.into_iter().chain(warnings.iter().map(|warning| sentence(warning))).collect()
}
