//! Unicode's normal form for names.

/// A text in the compatibility form, NFKC.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub fn compatibility_form(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfkc(text).collect()
}

/// A text in the compatibility form, NFKC. JavaScript has the tables already, and ours would make
/// the WebAssembly a tenth larger.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub fn compatibility_form(text: &str) -> String {
    js_sys::JsString::from(text).normalize("NFKC").into()
}
