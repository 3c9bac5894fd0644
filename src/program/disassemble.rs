//! A program as text, for the verifier's message and for tests. It copes with a broken program.

use std::ops::Range;

use super::operand::Operand;
use super::{Body, Instr, Offset, Program, Reg};

impl Instr {
    /// The name of its variant.
    pub fn opcode(&self) -> String {
        format!("{self:?}").chars().take_while(char::is_ascii_alphabetic).collect()
    }
}

impl Program {
    /// These instructions, one on a line, under the names of the bodies that start among them. A
    /// register that starts as a number other than 0 is a constant, and shows that number.
    pub fn disassemble(&self, range: Range<usize>) -> String {
        let labels = self.labels();
        let mut text = String::new();
        for (at, instr) in self.code.iter().enumerate().take(range.end).skip(range.start) {
            for (_, label) in labels.iter().filter(|&&(entry, _)| entry == at) {
                text += &format!("{label}:\n");
            }
            let operands = instr.operands(self);
            let words: Vec<String> =
                operands.iter().map(|operand| self.operand_text(at, operand)).collect();
            text += format!("{at:4} {} {}", instr.opcode(), words.join(", ")).trim_end();
            text += "\n";
        }
        text
    }

    /// The first instruction of each body, with its name.
    fn labels(&self) -> Vec<(usize, String)> {
        let parts = [
            (Some(self.prelude), "prelude"),
            (Some(self.backdrop), "backdrop"),
            (self.start, "start"),
        ];
        let mut labels: Vec<_> = parts
            .into_iter()
            .filter_map(|(entry, name)| Some((entry?.index(), name.to_owned())))
            .collect();
        for (number, routine) in self.routines.iter().enumerate() {
            labels.push((routine.entry.index(), format!("routine{number}")));
        }
        for shape in &self.shapes {
            if let Body::Rules(rules) = &shape.body {
                let label = || format!("rule of {}", shape.name);
                labels.extend(rules.as_slice().iter().map(|rule| (rule.entry.index(), label())));
            }
        }
        labels
    }

    /// A register by its number, or a constant by its value.
    fn register_text(&self, reg: Reg) -> String {
        match self.registers.get(reg.index()) {
            Some(&constant) if constant != 0.0 => format!("#{constant}"),
            _ => format!("r{}", reg.0),
        }
    }

    /// One operand of the instruction at `at`. What the program lacks shows as `?`.
    fn operand_text(&self, at: usize, operand: &Operand) -> String {
        let target = |by: Offset| format!("-> {}", at as i64 + 1 + i64::from(by.0));
        let text = match operand {
            Operand::Registers(reg, 1) => Some(self.register_text(*reg)),
            Operand::Registers(first, count) => {
                Some(format!("r{}..r{}", first.0, first.index() + count))
            }
            Operand::List(list, _) => self.lists.get(list.index()).map(|list| {
                let members: Vec<String> =
                    list.iter().map(|&reg| self.register_text(reg)).collect();
                format!("({})", members.join(" "))
            }),
            Operand::Jump(by) => Some(target(*by)),
            Operand::Switch(table) => self.switches.get(table.index()).map(|switch| {
                let case = |&(low, high, by): &(f64, f64, Offset)| {
                    format!("{low}..{high} {}, ", target(by))
                };
                let cases: String = switch.cases.iter().map(case).collect();
                format!("{cases}else {}", target(switch.otherwise))
            }),
            Operand::Routine(routine) => Some(format!("routine{}", routine.0)),
            Operand::Shape(shape) => self.shapes.get(shape.index()).map(|shape| shape.name.clone()),
            Operand::Adjustment(adjustment) => Some(format!("adjustment{}", adjustment.0)),
            Operand::Steps(entries) => Some(format!("steps {entries:?}")),
            Operand::PlainCalls(entries) => Some(format!("calls {entries:?}")),
            Operand::Immediate(value) => Some(format!("{value:?}")),
        };
        text.unwrap_or_else(|| "?".to_owned())
    }
}
