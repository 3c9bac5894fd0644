//! The six-byte marks that stand for operators, terms and functions in the text that tags hash.
//!
//! These values, and those beside the built-in functions, are Context Free's. It hashes the same
//! bytes into its random numbers, so a variation code gives the same picture here only if every bit
//! agrees. They mean nothing else, and must never change.

use crate::model::color::Channel;
use crate::syntax::tree::{Operator, TermKind, UnaryOperator};

/// Six bytes, most significant first.
#[derive(Clone, Copy, Debug)]
pub struct Mark(pub u64);

impl Mark {
    pub const LENGTH: usize = 6;
    pub const LIST: Self = Self(0xc560_a5c5_c874);
    pub const PAREN: Self = Self(0xe8e9_f67e_1af1);
    pub const SELECT: Self = Self(0xb5a2_4a74_a9df);
    pub const UNSPLIT_MOVE: Self = Self(0x6c31_cabf_8d89);
    pub const UNSPLIT_SIZE: Self = Self(0xb031_d51e_7a5a);

    /// Adds its bytes to a text. Two marks hold a zero byte, which ends the mark but not the text
    /// around it.
    pub fn append_to(self, text: &mut Vec<u8>) {
        text.extend(
            self.0.to_be_bytes().into_iter().skip(8 - Self::LENGTH).take_while(|&byte| byte != 0),
        );
    }
}

/// The mark of a sign or of `!`.
pub fn unary(operator: UnaryOperator) -> Mark {
    match operator {
        UnaryOperator::Minus => Mark(0x5589_5146_db84),
        UnaryOperator::Plus => Mark(0x8eac_294b_0edc),
        UnaryOperator::Not => Mark(0x193a_3e53_14ea),
    }
}

/// The mark of a binary operator.
pub fn binary(operator: Operator) -> Mark {
    match operator {
        Operator::Xor => Mark(0xa72b_92fa_fcf9),
        Operator::Or => Mark(0x2e40_1b44_157c),
        Operator::And => Mark(0x289b_fb7f_db9c),
        Operator::Equal => Mark(0x7848_c295_a9e2),
        Operator::NotEqual => Mark(0x36cc_013b_2fad),
        Operator::Less => Mark(0xbedb_c4a6_4ead),
        Operator::LessOrEqual => Mark(0xe356_7e44_5780),
        Operator::Greater => Mark(0xc7d9_5732_d687),
        Operator::GreaterOrEqual => Mark(0xb12d_2acc_2c40),
        Operator::Range => Mark(0xda18_5be2_db79),
        Operator::PlusMinus => Mark(0xdc8d_0915_8ac4),
        Operator::Add => Mark(0xd7b1_b039_33c8),
        Operator::Subtract => Mark(0x5de7_f094_c413),
        Operator::ProperSubtract => Mark(0x602f_10ad_10ff),
        Operator::Multiply => Mark(0x2e32_d92c_41fe),
        Operator::Divide => Mark(0x6b15_2341_9eeb),
        Operator::Power => Mark(0x023c_6836_c5a0),
    }
}

/// The mark of a term, if it has one. A z size shares the mark of `size`.
pub fn term(kind: TermKind) -> Option<Mark> {
    Some(match kind {
        TermKind::X => Mark(0x95e7_485e_cc06),
        TermKind::Y => Mark(0x842b_f3bb_9359),
        TermKind::Z => Mark(0xc83a_1232_3671),
        TermKind::Rotate => Mark(0x84b0_9226_59e2),
        TermKind::Size => Mark(0x64ec_5b4b_ee2b),
        TermKind::Skew => Mark(0xff2d_8401_a00a),
        TermKind::Flip => Mark(0x435a_17ea_1205),
        TermKind::Transform => Mark(0x8890_54c5_d320),
        TermKind::Time => Mark(0x20c6_e802_ed27),
        TermKind::TimeScale => Mark(0x788e_c82c_1c96),
        TermKind::Blend => Mark(0xbe9f_5f7f_4a7e),
        TermKind::Color(Channel::Hue) => Mark(0x02de_2b2c_25a1),
        TermKind::Color(Channel::Saturation) => Mark(0x184f_cf04_3fe5),
        TermKind::Color(Channel::Brightness) => Mark(0x1f3f_eba2_a27e),
        TermKind::Color(Channel::Alpha) => Mark(0xb4ff_9e45_ee7e),
        TermKind::ColorTowardTarget(Channel::Hue) => Mark(0xafe5_5833_20f8),
        TermKind::ColorTowardTarget(Channel::Saturation) => Mark(0x9880_ed44_2ff2),
        TermKind::ColorTowardTarget(Channel::Brightness) => Mark(0x68d6_cb8a_9620),
        TermKind::ColorTowardTarget(Channel::Alpha) => Mark(0x244c_cc41_09c7),
        TermKind::Target(Channel::Hue) => Mark(0xdb3f_a1da_e745),
        TermKind::Target(Channel::Saturation) => Mark(0xda75_13d3_30ea),
        TermKind::Target(Channel::Brightness) => Mark(0x8f01_2b75_c325),
        TermKind::Target(Channel::Alpha) => Mark(0xe7cd_5ee3_88f4),
        TermKind::Width | TermKind::Flags | TermKind::Coordinate(_) => return None,
    })
}
