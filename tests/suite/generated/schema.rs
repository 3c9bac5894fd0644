//! The JSON Schema of the project file.

#[test]
fn the_schema_is_current() {
    super::assert_current("docs/cfdg.schema.json", &cfdg::Project::schema());
}

#[test]
fn the_manual_has_every_key_that_is_no_setting() {
    let schema: serde_json::Value = serde_json::from_str(&cfdg::Project::schema()).unwrap();
    let page = std::fs::read_to_string(crate::support::root().join("docs/projects.md")).unwrap();
    for table in [&schema["properties"], &schema["properties"]["work"]["items"]["properties"]] {
        for key in table.as_object().unwrap().keys() {
            let is_listed =
                page.contains(&format!("`{key}`")) || page.contains(&format!("[{key}]"));
            assert!(is_listed || cfdg::settings::Setting::named(key).is_some(), "{key}");
        }
    }
}
