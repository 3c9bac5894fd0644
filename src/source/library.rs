pub fn find(_name: &str, _version_2: bool) -> Option<String> {
    None
}
