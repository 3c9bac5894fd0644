//! `cfdg-suite.json`: what is stored about a suite, beside its goldens.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::names::stays_inside;
use crate::base::error::Error;

/// The name of the record, in the folder of goldens.
pub const RECORD: &str = "cfdg-suite.json";
/// The version of the record. Every later release must read every earlier version.
pub const VERSION: u32 = 1;

/// What is stored about a suite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    /// The way from the folder of goldens to the root, with `/` between its parts.
    pub root: String,
    /// The stems of the goldens that are not named just as their designs are. Only the releases
    /// added to it; new ones go into [files of their own](super::names).
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub names: BTreeMap<String, String>,
}

impl Record {
    pub fn read(path: &Path) -> Result<Option<Self>, Error> {
        if !path.exists() {
            return Ok(None);
        }
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::unreadable(path, cause)
                .advise("restore it, or delete it and name the folder of the designs with {root}")
        };
        let bytes = std::fs::read(path).map_err(|cause| damaged(&cause))?;
        let text = crate::source::decode(&bytes).text;
        let value: serde_json::Value =
            serde_json::from_str(&text).map_err(|cause| damaged(&cause))?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION.into())
        {
            return Err(Error::unreadable(
                path,
                &format!("it has version {version}, which needs a later cfdg"),
            ));
        }
        let record: Self = serde_json::from_value(value).map_err(|cause| damaged(&cause))?;
        if record.names.values().all(|stem| stays_inside(stem)) {
            Ok(Some(record))
        } else {
            Err(damaged(&"a name leads out of the folder"))
        }
    }
}
