//! SVG that shows what the PNG shows, in pixel coordinates and with primitives not dilated.

mod elements;
mod viewers;

use std::io::Write;

use super::metadata::{SVG_TAG, as_xml};
use super::text::Text;
use super::vector::{Page, visible_shapes};
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::Failure;
use crate::base::monitor::Progress;
use crate::model::color::Blend;
use crate::scene::{Region, ShapeIndex, View};
use elements::Elements;

/// Up to this many `CF::Plus` and `CF::Xor` shapes each get a filter of their own, which is exact.
/// Viewers cannot nest many more.
const MOST_FILTERS: usize = 100;

/// Shapes that CSS has no blend mode for, and that therefore act on a group of all that lies under
/// them.
struct Layer {
    shapes: std::ops::Range<usize>,
    blend: Blend,
}

fn layers(view: &View, order: &[ShapeIndex]) -> Vec<Layer> {
    let blends = || order.iter().map(|&index| view.scene.shapes.get(index).blend);
    let is_exact =
        blends().filter(|blend| matches!(blend, Blend::Plus | Blend::Xor)).count() <= MOST_FILTERS;
    let mut layers: Vec<Layer> = Vec::new();
    for (at, blend) in blends().enumerate().filter(|&(_, blend)| {
        matches!(blend, Blend::Clear | Blend::Xor) || (blend == Blend::Plus && is_exact)
    }) {
        match layers.last_mut() {
            Some(last)
                if last.shapes.end == at
                    && last.blend == blend
                    && (blend == Blend::Clear || !is_exact) =>
            {
                last.shapes.end += 1
            }
            _ => layers.push(Layer { shapes: at..at + 1, blend }),
        }
    }
    layers
}

/// Writes a page, and gives warnings about what viewers will make of it.
pub fn write(
    Page { view, millimetres, recipe }: &Page,
    budget: &Budget,
    writer: &mut dyn Write,
) -> Result<Vec<Problem>, Failure> {
    /// The levels around and inside the layers: the root, its group, a group of one colour, a
    /// definition and its path.
    const OTHER_LEVELS: usize = 5;
    let order = visible_shapes(view, budget)?;
    let layers = layers(view, &order);
    let mut elements = Elements::new(view, &order, &budget.holding(size_of_val(&order[..])))?;
    elements.hazards.levels = layers.len() + OTHER_LEVELS;
    elements.hazards.has_filters = layers.iter().any(|layer| layer.blend != Blend::Clear);
    elements.hazards.has_merged_xor =
        layers.iter().any(|layer| layer.blend == Blend::Xor && layer.shapes.len() > 1);
    let mut document =
        Document { view, order: &order, elements, text: Text::default(), budget, writer };
    let (width, height) = (view.frame.width, view.frame.height);
    let whole = format!(r#"x="0" y="0" width="{width}" height="{height}""#);

    let text = &mut document.text;
    text.add("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text.add(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#,
    );
    match *millimetres {
        Some((across, down)) => {
            text.add("width=\"").number(across, 3).add("mm\" height=\"").number(down, 3).add("mm\"")
        }
        None => text.add(&format!("width=\"{width}\" height=\"{height}\"")),
    };
    text.add(&format!(" viewBox=\"0 0 {width} {height}\">\n"));
    text.add(SVG_TAG).add(&as_xml(recipe)).add("</metadata>\n");
    if view.scene.bounds.framing.region == Region::Free {
        text.add("<g style=\"isolation:isolate\">\n");
    } else {
        text.add(&format!("<clipPath id=\"edge\"><rect {whole}/></clipPath>\n<g clip-path=\"url(#edge)\" style=\"isolation:isolate\">\n"));
    }
    for (number, layer) in layers.iter().enumerate().rev() {
        text.add(&format!(
            "<g {}=\"url(#l{number})\">",
            if layer.blend == Blend::Clear { "mask" } else { "filter" }
        ));
    }
    document.elements.background(text);
    let mut done = 0;
    for (number, Layer { shapes, blend }) in layers.into_iter().enumerate() {
        document.shapes(done..shapes.start, None)?;
        done = shapes.end;
        if blend == Blend::Clear {
            document.text.add(&format!(
                "</g><mask id=\"l{number}\" maskUnits=\"userSpaceOnUse\" {whole}><rect {whole} fill=\"#fff\"/>\n"
            ));
            document.shapes(shapes, Some(blend))?;
            document.text.add("</mask>\n");
        } else {
            document.text.add(&format!("</g><defs><g id=\"s{number}\">\n"));
            document.shapes(shapes, Some(blend))?;
            let operator =
                if blend == Blend::Xor { r#""xor""# } else { r#""arithmetic" k2="1" k3="1""# };
            document.text.add(&format!("</g></defs><filter id=\"l{number}\" filterUnits=\"userSpaceOnUse\" {whole} color-interpolation-filters=\"sRGB\">"));
            document.text.add(&format!("<feImage xlink:href=\"#s{number}\" {whole}/><feComposite in2=\"SourceGraphic\" operator={operator}/></filter>\n"));
        }
    }
    document.shapes(done..order.len(), None)?;
    document.text.add("</g>\n</svg>\n");
    document.flush(order.len())?;
    document.writer.flush()?;
    Ok(document.elements.hazards.warnings())
}

/// A document that is being written.
struct Document<'a, W> {
    view: &'a View<'a>,
    order: &'a [ShapeIndex],
    elements: Elements<'a>,
    text: Text,
    budget: &'a Budget,
    writer: W,
}

impl<W: Write> Document<'_, W> {
    fn flush(&mut self, done: usize) -> Result<(), Failure> {
        self.budget.check()?;
        let total = u64::from(self.view.frame.height);
        self.budget.report(Progress::Painting {
            done: total * done as u64 / self.order.len().max(1) as u64,
            total,
        });
        self.elements.hazards.elements += self.text.drain_into(&mut self.writer)?;
        Ok(())
    }

    /// `layer` is the blend mode that the surrounding mask or filter applies.
    fn shapes(
        &mut self,
        range: std::ops::Range<usize>,
        layer: Option<Blend>,
    ) -> Result<(), Failure> {
        let view = self.view;
        let mut done = range.start;
        let mut pacer = self.budget.pacer();
        let color = |index: &ShapeIndex| view.scene.shapes.get(*index).color;
        // Neighbours of one colour share a group that states it.
        for run in self.order[range].chunk_by(|first, second| color(first) == color(second)) {
            let is_grouped =
                run.len() > 2 && self.elements.open_group(color(&run[0]), layer, &mut self.text);
            for &index in run {
                let shape = &view.scene.shapes.get(index);
                for offset in view.offsets_of(shape, view.drawn_reach(shape, &mut pacer)?)? {
                    self.elements.shape(
                        shape,
                        offset,
                        layer,
                        is_grouped,
                        &mut self.text,
                        &mut pacer,
                    )?;
                    if self.text.is_full() {
                        self.flush(done)?;
                    }
                }
                done += 1;
            }
            if is_grouped {
                self.text.add("</g>\n");
            }
        }
        Ok(())
    }
}
