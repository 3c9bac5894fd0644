//! A shape's state, and the adjustments that change it.

use crate::base::invariant::invariant;
use crate::model::color::{Blend, Channel, Hsba};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, point};
use crate::model::math::radians;

/// A scale and an offset along z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Z {
    pub scale: f64,
    pub offset: f64,
}

impl Z {
    pub const IDENTITY: Self = Self { scale: 1.0, offset: 0.0 };

    /// The result of applying `inner` within this one.
    #[inline]
    fn then(self, inner: Self) -> Self {
        Self { scale: self.scale * inner.scale, offset: self.offset + self.scale * inner.offset }
    }
}

/// A time scale, and the span in which a shape lives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    pub scale: f64,
    pub birth: f64,
    pub death: f64,
}

impl Time {
    pub const IDENTITY: Self = Self { scale: 1.0, birth: 0.0, death: 0.0 };

    /// The result of applying `inner` within this one.
    #[inline]
    fn then(self, inner: Self) -> Self {
        Self {
            scale: self.scale * inner.scale,
            birth: self.birth + self.scale * inner.birth,
            death: self.death + self.scale * inner.death,
        }
    }
}

/// What a colour term does to one channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Keep,
    By(f64),
    Toward {
        share: f64,
        target: f64,
    },
    /// Toward the target colour that the state carries (version 2).
    TowardTarget(f64),
}

/// A term that takes one or two numbers. Longer ones are split into these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicTerm {
    Move,
    Scale,
    Rotate,
    Flip,
    Skew,
    ZMove,
    ZScale,
    Time,
    TimeScale,
    Blend,
    Color(Channel),
    ColorToward(Channel),
    ColorTowardTarget(Channel),
    Target(Channel),
}

/// Two changes met in one colour channel of an adjustment, which has room for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorConflict;

/// What terms act on: a shape's state, or an adjustment that is being put together.
pub trait Adjustable {
    /// Its matrix.
    fn matrix_mut(&mut self) -> &mut Affine;
    /// Its scale and offset along z.
    fn z_mut(&mut self) -> &mut Z;
    /// Its time scale and span.
    fn time_mut(&mut self) -> &mut Time;
    /// Replaces its blend mode.
    fn set_blend(&mut self, blend: Blend);
    /// Changes one channel of its colour.
    fn change_color(&mut self, channel: Channel, change: Change) -> Result<(), ColorConflict>;
    /// Changes one channel of its target colour.
    fn change_target(&mut self, channel: Channel, amount: f64) -> Result<(), ColorConflict>;

    /// Applies a matrix within its own.
    #[inline]
    fn transform(&mut self, inner: Affine) {
        *self.matrix_mut() = *self.matrix_mut() * inner;
    }

    /// Applies one term. A term of one number ignores `b`.
    #[inline(always)]
    fn apply_term(&mut self, term: BasicTerm, a: f64, b: f64) -> Result<(), ColorConflict> {
        match term {
            BasicTerm::Move => self.matrix_mut().origin = self.matrix_mut().apply(point(a, b)),
            BasicTerm::Scale => self.transform(Affine::scale(a, b)),
            BasicTerm::Rotate => self.transform(Affine::rotate(radians(a))),
            BasicTerm::Flip => self.transform(Affine::mirror(radians(a))),
            BasicTerm::Skew => self.transform(Affine::skew(radians(a), radians(b))),
            BasicTerm::ZMove => *self.z_mut() = self.z_mut().then(Z { scale: 1.0, offset: a }),
            BasicTerm::ZScale => self.z_mut().scale *= a,
            BasicTerm::Time => {
                *self.time_mut() = self.time_mut().then(Time { scale: 1.0, birth: a, death: b })
            }
            BasicTerm::TimeScale => self.time_mut().scale *= a,
            BasicTerm::Blend => self.set_blend(Flags::from_number(a).blend().unwrap_or_default()),
            BasicTerm::Color(channel) => return self.change_color(channel, Change::By(a)),
            BasicTerm::ColorToward(channel) => {
                return self.change_color(channel, Change::Toward { share: a, target: b });
            }
            BasicTerm::ColorTowardTarget(channel) => {
                return self.change_color(channel, Change::TowardTarget(a));
            }
            BasicTerm::Target(channel) => return self.change_target(channel, a),
        }
        Ok(())
    }

    /// Applies a whole adjustment.
    #[inline(always)]
    fn apply(&mut self, adjustment: &Adjustment) -> Result<(), ColorConflict> {
        self.transform(adjustment.matrix);
        if adjustment.beyond_geometry { self.apply_beyond_geometry(adjustment) } else { Ok(()) }
    }

    /// Applies all of an adjustment but its matrix.
    #[inline]
    fn apply_beyond_geometry(&mut self, adjustment: &Adjustment) -> Result<(), ColorConflict> {
        *self.z_mut() = self.z_mut().then(adjustment.z);
        *self.time_mut() = self.time_mut().then(adjustment.time);
        if let Some(blend) = adjustment.blend {
            self.set_blend(blend);
        }
        // The colour moves before the target does.
        for channel in Channel::ALL {
            self.change_color(channel, adjustment.color[channel as usize])?;
        }
        if adjustment.target != [0.0; 4] {
            for channel in Channel::ALL {
                self.change_target(channel, adjustment.target[channel as usize])?;
            }
        }
        Ok(())
    }
}

/// The matrix of `trans` with four or six numbers.
pub fn matrix_from_points(numbers: &[f64]) -> Affine {
    invariant!(matches!(numbers.len(), 4 | 6), "`trans` has {} numbers", numbers.len());
    let at = |index: usize| point(numbers[2 * index], numbers[2 * index + 1]);
    if numbers.len() == 4 {
        Affine::onto_segment(at(0), at(1))
    } else {
        Affine::onto_corners(at(0), at(1), at(2))
    }
}

/// Everything that a shape inherits from its caller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub matrix: Affine,
    pub color: Hsba,
    pub z: Z,
    pub time: Time,
    pub target: Hsba,
    pub blend: Blend,
}

impl State {
    pub const START: Self = Self {
        matrix: Affine::IDENTITY,
        color: Hsba::BLACK,
        z: Z::IDENTITY,
        time: Time { scale: 1.0, birth: 0.0, death: 1.0 },
        target: Hsba::BLACK,
        blend: Blend::Normal,
    };
}

impl Adjustable for State {
    #[inline]
    fn matrix_mut(&mut self) -> &mut Affine {
        &mut self.matrix
    }

    #[inline]
    fn z_mut(&mut self) -> &mut Z {
        &mut self.z
    }

    #[inline]
    fn time_mut(&mut self) -> &mut Time {
        &mut self.time
    }

    #[inline]
    fn set_blend(&mut self, blend: Blend) {
        self.blend = blend;
    }

    #[inline(always)]
    fn change_color(&mut self, channel: Channel, change: Change) -> Result<(), ColorConflict> {
        let value = &mut self.color.0[channel as usize];
        match change {
            Change::Keep => {}
            Change::By(amount) => *value = channel.shift(*value, amount),
            Change::Toward { share, target } => *value = channel.approach(*value, share, target),
            Change::TowardTarget(share) => {
                *value = channel.approach(*value, share, self.target.0[channel as usize])
            }
        }
        Ok(())
    }

    #[inline]
    fn change_target(&mut self, channel: Channel, amount: f64) -> Result<(), ColorConflict> {
        let value = &mut self.target.0[channel as usize];
        *value = channel.shift(*value, amount);
        Ok(())
    }
}

/// An adjustment as a value: one product, and one change for each colour channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adjustment {
    pub matrix: Affine,
    /// False only if everything below is as in [`Adjustment::IDENTITY`].
    beyond_geometry: bool,
    z: Z,
    time: Time,
    color: [Change; 4],
    target: [f64; 4],
    blend: Option<Blend>,
}

impl Adjustment {
    pub const IDENTITY: Self = Self {
        matrix: Affine::IDENTITY,
        beyond_geometry: false,
        z: Z::IDENTITY,
        time: Time::IDENTITY,
        color: [Change::Keep; 4],
        target: [0.0; 4],
        blend: None,
    };

    /// How many registers hold one.
    pub const WORDS: usize = 24;

    /// What it does along z.
    #[inline]
    pub fn z(&self) -> Z {
        self.z
    }

    /// What it does to time.
    #[inline]
    pub fn time(&self) -> Time {
        self.time
    }

    /// What it does to each colour channel.
    #[inline]
    pub fn color(&self) -> [Change; 4] {
        self.color
    }

    /// The blend mode that it sets, if any.
    #[inline]
    pub fn blend(&self) -> Option<Blend> {
        self.blend
    }

    /// The same as a [`PlainAdjustment`], if it is one.
    pub fn as_plain(&self) -> Option<PlainAdjustment> {
        let amount = |channel: Channel| match self.color[channel as usize] {
            Change::Keep => Some(0.0),
            Change::By(amount) => Some(amount),
            _ => None,
        };
        let amounts =
            [amount(Channel::Saturation)?, amount(Channel::Brightness)?, amount(Channel::Alpha)?];
        let is_plain =
            self.time == Time::IDENTITY && self.target == [0.0; 4] && self.blend.is_none();
        is_plain.then_some(PlainAdjustment {
            matrix: self.matrix,
            z: self.z,
            hue: amount(Channel::Hue)?,
            goals: amounts.map(|amount| if amount < 0.0 { 0.0 } else { 1.0 }),
            shares: amounts.map(|amount| amount.abs().clamp(0.0, 1.0)),
        })
    }

    /// The matrix, z, time, the colour's amounts, their targets, the target colour's amounts, and
    /// last the kinds of change at two bits each with the blend mode above them.
    pub fn to_words(self) -> [f64; Self::WORDS] {
        let mut words = [0.0; Self::WORDS];
        words[..6].copy_from_slice(&self.matrix.to_array());
        words[6..11].copy_from_slice(&[
            self.z.scale,
            self.z.offset,
            self.time.scale,
            self.time.birth,
            self.time.death,
        ]);
        let mut kinds = self.blend.map_or(0, |blend| blend as u32 + 1) << 8;
        for (index, change) in self.color.into_iter().enumerate() {
            let (kind, amount, target) = match change {
                Change::Keep => (0, 0.0, 0.0),
                Change::By(amount) => (1, amount, 0.0),
                Change::Toward { share, target } => (2, share, target),
                Change::TowardTarget(share) => (3, share, 0.0),
            };
            kinds |= kind << (2 * index);
            words[11 + index] = amount;
            words[15 + index] = target;
        }
        words[19..23].copy_from_slice(&self.target);
        words[23] = f64::from(kinds);
        words
    }

    /// The inverse of [`Adjustment::to_words`], given a way to read each word.
    #[inline]
    pub fn from_words(word: impl Fn(usize) -> f64) -> Self {
        let kinds = word(23) as usize;
        let change = |index: usize| match kinds >> (2 * index) & 3 {
            0 => Change::Keep,
            1 => Change::By(word(11 + index)),
            2 => Change::Toward { share: word(11 + index), target: word(15 + index) },
            _ => Change::TowardTarget(word(11 + index)),
        };
        let z = Z { scale: word(6), offset: word(7) };
        let time = Time { scale: word(8), birth: word(9), death: word(10) };
        let target = std::array::from_fn(|index| word(19 + index));
        Self {
            matrix: Affine::from_array(std::array::from_fn(&word)),
            beyond_geometry: kinds != 0
                || z != Z::IDENTITY
                || time != Time::IDENTITY
                || target != [0.0; 4],
            z,
            time,
            color: std::array::from_fn(change),
            target,
            blend: (kinds >> 8).checked_sub(1).and_then(Blend::from_index),
        }
    }
}

/// An adjustment of geometry, z and colour alone, with no target. Most are, and such a one is
/// applied without a branch on what it holds.
#[derive(Clone, Copy, Debug)]
pub struct PlainAdjustment {
    matrix: Affine,
    z: Z,
    hue: f64,
    /// Saturation, brightness and alpha each move this share of the way to 0 or to 1.
    goals: [f64; 3],
    shares: [f64; 3],
}

impl PlainAdjustment {
    /// The state that applying it leaves. A design that has no colour or no z can skip those.
    #[inline(always)]
    pub fn applied_to(&self, state: &State, has_color: bool, has_z: bool) -> State {
        let mut color = state.color;
        if has_color {
            let [hue, saturation, brightness, alpha] = color.0;
            let moved = |at: usize, old: f64| old + (self.goals[at] - old) * self.shares[at];
            let hue = Channel::Hue.shift(hue, self.hue);
            color = Hsba([hue, moved(0, saturation), moved(1, brightness), moved(2, alpha)]);
        }
        let z = if has_z { state.z.then(self.z) } else { state.z };
        State { matrix: state.matrix * self.matrix, color, z, ..*state }
    }
}

impl Adjustable for Adjustment {
    #[inline]
    fn matrix_mut(&mut self) -> &mut Affine {
        &mut self.matrix
    }

    #[inline]
    fn z_mut(&mut self) -> &mut Z {
        self.beyond_geometry = true;
        &mut self.z
    }

    #[inline]
    fn time_mut(&mut self) -> &mut Time {
        self.beyond_geometry = true;
        &mut self.time
    }

    #[inline]
    fn set_blend(&mut self, blend: Blend) {
        self.beyond_geometry = true;
        self.blend = Some(blend);
    }

    #[inline]
    fn change_color(&mut self, channel: Channel, change: Change) -> Result<(), ColorConflict> {
        let held = &mut self.color[channel as usize];
        *held = match (*held, change) {
            (_, Change::Keep | Change::By(0.0)) => return Ok(()),
            (Change::Keep, _) => change,
            (Change::By(first), Change::By(second)) if channel == Channel::Hue => {
                Change::By(first + second)
            }
            _ => return Err(ColorConflict),
        };
        self.beyond_geometry = true;
        Ok(())
    }

    #[inline]
    fn change_target(&mut self, channel: Channel, amount: f64) -> Result<(), ColorConflict> {
        let held = &mut self.target[channel as usize];
        if channel != Channel::Hue && *held != 0.0 && amount != 0.0 {
            return Err(ColorConflict);
        }
        *held += amount;
        self.beyond_geometry = true;
        Ok(())
    }
}
