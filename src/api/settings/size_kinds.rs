//! The kinds of value that have a width and a height.

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::{Kind, each, texts};
use super::number_kinds::Whole;
use crate::api::print::PrintSize;
use crate::base::limits;

/// The schema of a list of two values.
fn two(one: Value) -> Value {
    json!({ "type": "array", "items": one, "minItems": 2, "maxItems": 2 })
}

/// Two whole numbers from 1 to this, or one that stands for both.
pub struct Pair(pub u32);

impl Pair {
    fn side(&self) -> Whole {
        Whole(1, self.0.into())
    }
}

impl Kind<(u32, u32)> for Pair {
    fn expected(&self) -> String {
        "a positive whole number, or two of them".to_owned()
    }

    fn schema(&self) -> Value {
        let side = Kind::<u32>::schema(&self.side());
        json!({ "anyOf": [side, two(side.clone()), { "type": "string" }] })
    }

    fn read(&self, given: &Given) -> Option<(u32, u32)> {
        let side = |given: &Given| self.side().read(given);
        let word = |text: &str| side(&Given::Text(text.to_owned()));
        match (given, given.text().and_then(|text| text.split_once(['x', 'X', '×']))) {
            (_, Some((first, second))) => word(first).zip(word(second)),
            (Given::List(both), _) if both.len() == 2 => side(&both[0]).zip(side(&both[1])),
            (one, _) => side(one).map(|both| (both, both)),
        }
    }

    fn allows(&self, (first, second): &(u32, u32)) -> bool {
        self.side().allows(first) && self.side().allows(second)
    }

    fn json(&self, value: &(u32, u32)) -> Value {
        json!(value)
    }

    fn words(&self, (first, second): &(u32, u32)) -> Vec<String> {
        vec![if first == second { first.to_string() } else { format!("{first}x{second}") }]
    }
}

/// The size of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Pixels(u32, u32),
    Print(PrintSize),
}

/// A size in pixels or on paper.
pub struct Sizes;

impl Sizes {
    const PIXELS: Pair = Pair(limits::PICTURE_SIDE);
}

impl Kind<Size> for Sizes {
    fn expected(&self) -> String {
        format!(
            "pixels from 1 to {} such as 800 or 800x600, a paper from A0 to A6 or letter, perhaps \
             with -landscape, or positive lengths such as 30cm, 20x30in or 100x150mm",
            limits::PICTURE_SIDE
        )
    }

    fn schema(&self) -> Value {
        Self::PIXELS.schema()
    }

    fn read(&self, given: &Given) -> Option<Size> {
        let pixels = Self::PIXELS.read(given).map(|(width, height)| Size::Pixels(width, height));
        pixels.or_else(|| given.text()?.parse().ok().map(Size::Print))
    }

    fn allows(&self, value: &Size) -> bool {
        match *value {
            Size::Pixels(width, height) => Self::PIXELS.allows(&(width, height)),
            Size::Print(_) => true,
        }
    }

    fn json(&self, value: &Size) -> Value {
        match *value {
            Size::Pixels(width, height) => json!([width, height]),
            Size::Print(size) => json!(size.to_string()),
        }
    }

    fn words(&self, value: &Size) -> Vec<String> {
        match *value {
            Size::Pixels(width, height) => Self::PIXELS.words(&(width, height)),
            Size::Print(size) => texts(&[size]),
        }
    }
}

/// A size on paper as a recipe holds it: two lengths in millimetres.
pub struct Millimetres;

impl Kind<PrintSize> for Millimetres {
    fn expected(&self) -> String {
        "two lengths in millimetres".to_owned()
    }

    fn schema(&self) -> Value {
        two(json!({ "type": "number" }))
    }

    fn read(&self, given: &Given) -> Option<PrintSize> {
        let [width, height] = each(given, Given::number)?.try_into().ok()?;
        Some(PrintSize { width, height })
    }

    fn json(&self, value: &PrintSize) -> Value {
        json!([value.width, value.height])
    }

    fn words(&self, value: &PrintSize) -> Vec<String> {
        texts(&[value])
    }
}
