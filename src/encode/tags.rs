//! What a file says beside its picture, and the XMP packet that says it in most formats.

use super::icc::{self, Profile};

/// The element of an XMP packet that holds the recipe.
pub const XMP_TAG: &str = "<cfdg:recipe>";

/// The colour space that a file states.
#[derive(Clone, Copy)]
pub enum Space<'a> {
    /// None, as in the files of the releases that had no colour management.
    Unstated,
    Srgb,
    /// That of a profile, to which the picture is converted.
    Profile(&'a Profile),
}

/// What a file says beside its picture. An empty text is left out.
pub struct Tags<'a> {
    /// As JSON.
    pub recipe: String,
    pub title: &'a str,
    pub author: &'a str,
    pub copyright: &'a str,
    pub space: Space<'a>,
}

/// Text as the content of an XML element.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// JSON as the content of an XML element. The characters that XML forbids can only be inside its
/// strings.
pub fn as_xml(json: &str) -> String {
    escaped(json).replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff")
}

impl<'a> Tags<'a> {
    /// The title, the author and the copyright, as far as there are any, with a format's keys for
    /// them.
    pub fn credits<K>(&self, keys: [K; 3]) -> impl Iterator<Item = (K, &'a str)> + use<'a, K> {
        let all = keys.into_iter().zip([self.title, self.author, self.copyright]);
        all.filter(|(_, text)| !text.is_empty())
    }

    /// Whether there is a title, an author or a copyright.
    pub fn has_credits(&self) -> bool {
        self.credits([(); 3]).next().is_some()
    }

    /// Whether the file says what its colours mean.
    pub fn states_space(&self) -> bool {
        !matches!(self.space, Space::Unstated)
    }

    /// The profile to convert to. WebAssembly has none, and so carries no code to convert.
    #[inline]
    pub fn profile(&self) -> Option<&'a Profile> {
        match self.space {
            Space::Profile(profile) if icc::CAN_CONVERT => Some(profile),
            _ => None,
        }
    }

    /// The bytes of the profile to embed. Pixels with one channel need a grey one.
    pub fn embedded_profile(&self, is_grey: bool) -> Option<Vec<u8>> {
        match self.profile() {
            Some(profile) => Some(profile.bytes.clone()),
            None => self.states_space().then(|| icc::srgb::profile(is_grey)),
        }
    }

    /// An RDF element with the credits in Dublin Core, and with a recipe if one is given.
    pub fn rdf(&self, recipe: Option<&str>) -> String {
        let mut rdf =
            "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">".to_owned();
        if let Some(recipe) = recipe {
            rdf += &format!(
                "<rdf:Description rdf:about=\"\" xmlns:cfdg=\"urn:cfdg:\">{XMP_TAG}{}</cfdg:recipe>\
                 </rdf:Description>",
                as_xml(recipe)
            );
        }
        if self.has_credits() {
            const ANY_LANGUAGE: &str = " xml:lang=\"x-default\"";
            let keys = [
                ("title", "Alt", ANY_LANGUAGE),
                ("creator", "Seq", ""),
                ("rights", "Alt", ANY_LANGUAGE),
            ];
            rdf += "<rdf:Description rdf:about=\"\" xmlns:dc=\"http://purl.org/dc/elements/1.1/\">";
            for ((name, list, language), text) in self.credits(keys) {
                rdf += &format!(
                    "<dc:{name}><rdf:{list}><rdf:li{language}>{}</rdf:li></rdf:{list}></dc:{name}>",
                    escaped(text)
                );
            }
            rdf += "</rdf:Description>";
        }
        rdf + "</rdf:RDF>"
    }

    /// An XMP packet with the recipe and the credits.
    pub fn xmp(&self) -> Vec<u8> {
        packet(&self.rdf(Some(&self.recipe)))
    }

    /// An XMP packet with the credits alone, if there are any.
    pub fn xmp_of_credits(&self) -> Option<Vec<u8>> {
        self.has_credits().then(|| packet(&self.rdf(None)))
    }
}

/// The XMP packet around an RDF element.
fn packet(rdf: &str) -> Vec<u8> {
    let packet = format!(
        "<?xpacket begin=\"\u{feff}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\
         <x:xmpmeta xmlns:x=\"adobe:ns:meta/\">{rdf}</x:xmpmeta><?xpacket end=\"r\"?>"
    );
    packet.into_bytes()
}
