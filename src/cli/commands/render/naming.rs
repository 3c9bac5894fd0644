//! The names of output files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cfdg::Chance;
use cfdg::paths::is_device;

/// An output's name, cut where the frame number goes.
#[derive(Debug, PartialEq, Eq)]
pub struct Name(Vec<OsString>);

impl Name {
    /// A name that is no template.
    pub fn plain(path: &Path) -> Self {
        Self(vec![path.into()])
    }

    /// Expands `%v`, `%V` and `%%`. Any other `%` stands for itself.
    pub fn from_template(template: &str, chance: &Chance) -> Self {
        let name = Self::filled(template, chance, "");
        // On Windows a file cannot be named after a device, as the codes `AUX` and `NUL` would.
        let is_named_after_device =
            cfg!(windows) && name.frame(1, 1).iter().any(|part| is_device(&part.to_string_lossy()));
        if is_named_after_device { Self::filled(template, chance, "_") } else { name }
    }

    /// Expands a template, with `ending` after each code or seed.
    fn filled(template: &str, chance: &Chance, ending: &str) -> Self {
        let code = chance.to_file_name() + ending;
        let lower =
            if matches!(chance, Chance::Variation(_)) { code.to_lowercase() } else { code.clone() };
        let mut parts = Vec::new();
        let mut part = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('%') {
            part += before;
            rest = after.strip_prefix(['v', 'V', 'f', '%']).unwrap_or(after);
            match &after[..after.len() - rest.len()] {
                "v" => part += &lower,
                "V" => part += &code,
                "f" => parts.push(std::mem::take(&mut part).into()),
                _ => part.push('%'),
            }
        }
        parts.push((part + rest).into());
        Self(parts)
    }

    /// The same name with `_` and the frame number before its extension, unless it has a place for
    /// the number.
    pub fn numbered(self) -> Self {
        let [only] = &self.0[..] else { return self };
        let path = Path::new(only);
        let mut stem = path.with_extension("").into_os_string();
        let mut extension = OsString::new();
        stem.push("_");
        path.extension().into_iter().for_each(|own| extension.extend([".".as_ref(), own]));
        Self(vec![stem, extension])
    }

    /// The path of one frame. The number is padded to the width of the count.
    pub fn frame(&self, number: u32, frames: u32) -> PathBuf {
        self.0
            .join(&OsString::from(format!("{number:0width$}", width = frames.to_string().len())))
            .into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn templates_expand() {
        let chance = "Ab".parse::<cfdg::Variation>().unwrap().into();
        assert_eq!(
            Name::from_template("%v-%V-%f%%f%x%.png", &chance).frame(7, 120),
            Path::new("ab-AB-007%f%x%.png")
        );
        assert_eq!(
            Name::from_template("%v.png", &cfdg::Seed::new("../A").into()).frame(1, 1),
            Path::new("..~2f~A.png")
        );
    }

    #[test]
    fn a_plain_name_gets_the_number_before_its_extension() {
        for (name, expected) in [("a.b/c%f.png", "a.b/c%f_03.png"), ("a.b/c", "a.b/c_03")] {
            assert_eq!(Name::plain(name.as_ref()).numbered().frame(3, 10), Path::new(expected));
        }
    }
}
