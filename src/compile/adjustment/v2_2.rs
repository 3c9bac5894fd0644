//! An adjustment as Context Free 2.2 makes it: always one constant product.

use super::plan::{CompiledTerm, Plan};
use crate::base::diagnostic::Problem;
use crate::base::invariant::invariant;
use crate::compile::entropy::words::too_new;
use crate::compile::value::StateMask;
use crate::model::adjustment::{Adjustable, Adjustment, BasicTerm};
use crate::model::geometry::Affine;
use crate::random::Tag;
use crate::syntax::tree::{self, TermKind};

/// A term of one or two known numbers.
type Step = (BasicTerm, f64, f64);

/// Applies a step to a product that has no change of its colour channel yet.
fn apply(product: &mut Adjustment, (term, a, b): Step) {
    let outcome = product.apply_term(term, a, b);
    invariant!(outcome.is_ok(), "a colour channel is changed twice");
}

/// Applies the last value for each channel. It moves toward the target if any term for it does.
fn apply_colors(product: &mut Adjustment, steps: &[Step]) {
    let mut last: [Option<Step>; 8] = [None; 8];
    for &(term, a, b) in steps {
        let slot = match term {
            BasicTerm::Color(channel)
            | BasicTerm::ColorToward(channel)
            | BasicTerm::ColorTowardTarget(channel) => channel as usize,
            BasicTerm::Target(channel) => 4 + channel as usize,
            _ => continue,
        };
        last[slot] = Some(match last[slot] {
            Some((held @ BasicTerm::ColorTowardTarget(_), ..)) => (held, a, b),
            _ => (term, a, b),
        });
    }
    last.into_iter().flatten().for_each(|step| apply(product, step));
}

/// Applies the geometry of `[ ]`, in written order.
fn apply_in_order(product: &mut Adjustment, steps: &[Step]) {
    use BasicTerm::{Flip, Move, Rotate, Scale, Skew, ZMove, ZScale};
    let is_geometry =
        |step: &&Step| matches!(step.0, Move | Scale | Rotate | Flip | Skew | ZMove | ZScale);
    steps.iter().filter(is_geometry).for_each(|&step| apply(product, step));
}

/// The geometry of `{ }`: the last term of each kind.
#[derive(Default)]
struct LastTerms {
    x: f64,
    y: f64,
    z: f64,
    /// The flip, the skew, the scale and the turn.
    linear: [Option<Step>; 4],
    z_scale: Option<f64>,
}

impl LastTerms {
    /// Takes in the steps of one written term.
    fn add(&mut self, term: &CompiledTerm, steps: &[Step]) {
        if term.kind == TermKind::Size && !term.is_z_size {
            self.z_scale = None;
        }
        for &step @ (basic, a, b) in steps {
            match basic {
                BasicTerm::Move if term.kind == TermKind::Y => self.y = b,
                BasicTerm::Move if term.numbers().len() == 1 => self.x = a,
                BasicTerm::Move => (self.x, self.y) = (a, b),
                BasicTerm::ZMove => self.z = a,
                BasicTerm::ZScale => self.z_scale = Some(a),
                BasicTerm::Flip => self.linear[0] = Some(step),
                BasicTerm::Skew => self.linear[1] = Some(step),
                BasicTerm::Scale => self.linear[2] = Some(step),
                BasicTerm::Rotate => self.linear[3] = Some(step),
                _ => {}
            }
        }
    }

    /// Applies them. The matrices are multiplied from the right, and that rounding orders near-ties.
    fn apply_to(self, product: &mut Adjustment) {
        let linear = self.linear.into_iter().flatten().fold(Affine::IDENTITY, |inner, step| {
            let mut outer = Adjustment::IDENTITY;
            apply(&mut outer, step);
            outer.matrix * inner
        });
        apply(product, (BasicTerm::Move, self.x, self.y));
        product.transform(linear);
        if self.z != 0.0 {
            apply(product, (BasicTerm::ZMove, self.z, 0.0));
        }
        self.z_scale.into_iter().for_each(|scale| apply(product, (BasicTerm::ZScale, scale, 0.0)));
    }
}

/// The steps of a term, or the error for one whose numbers are not known.
fn known_steps(term: &CompiledTerm) -> Result<Vec<Step>, Problem> {
    let steps = term.steps().into_iter().map(|(step, a, b)| Some((step, a.known()?, b.known()?)));
    let known = steps.collect::<Option<_>>();
    known.ok_or_else(|| too_new(term.span, "values that are computed while it draws"))
}

impl Plan {
    /// The plan of a literal, from its terms and their texts. A third value that has split off
    /// must follow its term.
    pub fn as_in_2_2(
        literal: &tree::Adjustment,
        terms: Vec<CompiledTerm>,
        written: Vec<Vec<u8>>,
    ) -> Result<Self, Problem> {
        let (mut steps, mut last, mut changes) =
            (Vec::new(), LastTerms::default(), StateMask::NONE);
        for term in &terms {
            let own = known_steps(term)?;
            last.add(term, &own);
            steps.extend(own);
            changes = changes | term.changes();
        }
        let mut folded = Adjustment::IDENTITY;
        if literal.is_ordered {
            apply_in_order(&mut folded, &steps);
        } else {
            last.apply_to(&mut folded);
        }
        apply_colors(&mut folded, &steps);
        let is_extra = |term: &CompiledTerm| matches!(term.kind, TermKind::Width | TermKind::Flags);
        Ok(Self {
            folded,
            rest: Vec::new(),
            extras: terms.into_iter().filter(is_extra).collect(),
            written,
            ordered: Vec::new(),
            folded_tags: Tag::ZERO,
            changes,
            is_constant: true,
            span: literal.span,
        })
    }
}
