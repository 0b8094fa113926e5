//! A search as JSON. That holds a model file, and `search` may not import `formats`.

use serde::{Serialize, Serializer};

use crate::formats::to_toml;
use crate::search::Searched;

impl Serialize for Searched {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let found = self.counterexample.as_ref();
        let fields = serde_json::json!({
            "found": found.is_some(),
            "cases": self.cases,
            "eligible": self.eligible,
            "model": found.map(|found| to_toml(&found.model)),
            "witness": found.map(|found| &found.witness),
        });
        fields.serialize(to)
    }
}
