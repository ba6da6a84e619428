//! Lists functions in the reference's layout, which people and tools know how to read.

use std::io::{Result, Write};

use crate::program::{Member, Program};
use perilune::bytecode::{
    Constant, Event, Instruction, Layout, Op, Operand, Resolver, SIGNATURE, until_zero,
};
use perilune::number::NumberText;
use perilune::version::format::{
    HAS_NAMED_VARARGS, LISTS_TABLE_FLAG, METHOD_KEY_IS_SHORT_CONSTANT,
};

/// Lists `function` and those nested in it; their constants and variables too if `is_full`.
pub fn write(
    out: &mut dyn Write,
    program: &Program,
    function: &Member,
    is_full: bool,
) -> Result<()> {
    let listing = Listing { program, function };
    listing.heading(out)?;
    let mut lines = function.line_numbers();
    for (pc, &instruction) in function.code.iter().enumerate() {
        let line = lines.next().filter(|&line| line > 0).map_or("-".into(), |it| it.to_string());
        let (name, operands) = (instruction.op().mnemonic(), operands(instruction));
        write!(out, "\t{}\t[{line}]\t{name:<9}\t{operands}", pc + 1)?;
        match listing.remarks(pc, instruction).join(" ") {
            remarks if remarks.is_empty() => writeln!(out)?,
            remarks => writeln!(out, "\t; {remarks}")?,
        }
    }
    if is_full {
        listing.tables(out)?;
    }
    function
        .children
        .iter()
        .try_for_each(|&child| write(out, program, program.child(child), is_full))
}

/// Each operand that the instruction uses, with what it stands for.
fn fields(instruction: Instruction) -> impl Iterator<Item = (Operand, i64)> {
    let op = instruction.op();
    let [a, b, c] = op.operands();
    let narrow = |operand, stored: usize| match operand {
        Operand::Signed => stored as i64 - i64::from(Instruction::OPERAND_BIAS),
        _ => stored as i64,
    };
    let (b, second, third) = match op.layout() {
        Layout::Abc if op == Op::Vararg && HAS_NAMED_VARARGS => {
            (Operand::Register, instruction.b() as i64, instruction.c() as i64)
        }
        Layout::Abc => (b, narrow(b, instruction.b()), narrow(c, instruction.c())),
        Layout::Table => {
            let (narrow, wide) = instruction.table_operands();
            (b, narrow as i64, wide as i64)
        }
        Layout::Abx => (b, instruction.bx() as i64, 0),
        Layout::Asbx => (b, instruction.signed_bx().into(), 0),
        Layout::Ax => (Operand::Unsigned, instruction.ax() as i64, 0),
        Layout::Jump => (Operand::Signed, instruction.jump_offset().into(), 0),
    };
    let all = [(a, instruction.a() as i64), (b, second), (c, third)];
    all.into_iter().filter(|&(operand, _)| operand != Operand::Unused)
}

fn operands(instruction: Instruction) -> String {
    let numbers: Vec<_> = fields(instruction).map(|(_, value)| value.to_string()).collect();
    let op = instruction.op();
    let flag = match instruction.k() {
        k if op.is_test() || matches!(op, Op::MetamethodImmediate | Op::MetamethodConstant) => {
            if k { " 1" } else { " 0" }
        }
        true if op.layout() == Layout::Abc => "k",
        true if op.layout() == Layout::Table && LISTS_TABLE_FLAG => "k",
        _ => "",
    };
    numbers.join(" ") + flag
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Words a count of values that is stored plus one.
fn values(stored: usize, direction: &str) -> String {
    match stored {
        0 => format!("all {direction}"),
        _ => format!("{} {direction}", stored - 1),
    }
}

fn name(bytes: Option<&[u8]>) -> String {
    String::from_utf8_lossy(until_zero(bytes.unwrap_or(b"-"))).into_owned()
}

fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b' '..=b'~' => text.push(byte.into()),
            7..=13 => text.extend(['\\', b"abtnvfr"[usize::from(byte) - 7].into()]),
            _ => text += &format!("\\{byte:03}"),
        }
    }
    text + "\""
}

struct Listing<'a> {
    program: &'a Program<'a>,
    function: &'a Member<'a>,
}

impl Listing<'_> {
    fn heading(&self, out: &mut dyn Write) -> Result<()> {
        let function = self.function;
        let source = match function.source.unwrap_or(b"=?") {
            [b'@' | b'=', name @ ..] => until_zero(name),
            [first, ..] if *first == SIGNATURE[0] => b"(bstring)",
            _ => b"(string)",
        };
        write!(out, "\n{} <", if function.first_line == 0 { "main" } else { "function" })?;
        out.write_all(source)?;
        let size = counted(function.code.len(), "instruction");
        writeln!(out, ":{},{}> ({size} at {function:p})", function.first_line, function.last_line)?;
        let parameters = counted(function.parameter_count.into(), "param");
        let counts = [
            if function.is_vararg() { parameters.replace(' ', "+ ") } else { parameters },
            counted(function.frame_size.into(), "slot"),
            counted(function.upvalues.len(), "upvalue"),
            counted(function.locals.len(), "local"),
            counted(function.constants.len(), "constant"),
            counted(function.children.len(), "function"),
        ];
        writeln!(out, "{}", counts.join(", "))
    }

    /// The letter for the type of a constant, and its value.
    fn constant(&self, index: usize) -> (char, String) {
        match self.function.constants[index] {
            Constant::Nil => ('N', "nil".into()),
            Constant::Boolean(value) => ('B', value.to_string()),
            Constant::Integer(value) => ('I', value.to_string()),
            Constant::Float(value) => ('F', NumberText::float(value).to_string()),
            Constant::String(bytes) => ('S', quoted(bytes)),
            Constant::Enum(family) => {
                let members = self.function.enums[family as usize].iter();
                let names: Vec<_> = members.map(|&member| name(Some(member))).collect();
                ('E', format!("enum {} end", names.join(", ")))
            }
        }
    }

    /// What an operand refers to, if that is worth saying.
    fn meaning(&self, operand: Operand, value: usize, k: bool) -> Option<String> {
        use Operand::{Child, Integer, Key, Literal, Name, Number, Upvalue, Value};
        Some(match operand {
            Upvalue => name(self.function.upvalues[value].name),
            Child => format!("{:p}", self.program.child(self.function.children[value])),
            Operand::Constant | Literal | Name | Number | Integer => self.constant(value).1,
            Key if k || METHOD_KEY_IS_SHORT_CONSTANT => self.constant(value).1,
            Value if k => self.constant(value).1,
            Operand::Event => Event::ALL[value].name().into(),
            _ => return None,
        })
    }

    fn remarks(&self, pc: usize, instruction: Instruction) -> Vec<String> {
        let (op, b, c) = (instruction.op(), instruction.b(), instruction.c());
        let next = || self.function.code[pc + 1];
        if let Some(target) = instruction.target(pc) {
            return vec![format!(
                "{}to {}",
                if op == Op::ForPrepare { "exit " } else { "" },
                target + 1
            )];
        }
        match op {
            Op::LoadConstantExtra => vec![self.constant(next().ax()).1],
            Op::LoadNil => vec![values(b + 2, "out")],
            Op::NewTable => vec![instruction.table_sizes(next()).0.to_string()],
            Op::SetList if instruction.k() => vec![instruction.list_offset(next()).to_string()],
            Op::Call | Op::CatchEnd => vec![values(b, "in"), values(c, "out")],
            Op::TailCall => vec![format!("{} in", b as i64 - 1)],
            Op::Return => vec![values(b, "out")],
            Op::Vararg => vec![values(c, "out")],
            Op::CheckUndefined => match instruction.bx() {
                0 => vec!["?".into()],
                number => vec![self.constant(number - 1).1],
            },
            _ => {
                let meaning =
                    |(operand, value)| self.meaning(operand, value as usize, instruction.k());
                let mut remarks: Vec<_> = fields(instruction).filter_map(meaning).collect();
                if op.is_metamethod() {
                    remarks.reverse();
                    remarks.extend(instruction.k().then(|| "flip".into()));
                }
                remarks
            }
        }
    }

    fn tables(&self, out: &mut dyn Write) -> Result<()> {
        let function = self.function;
        writeln!(out, "constants ({}) for {function:p}:", function.constants.len())?;
        for index in 0..function.constants.len() {
            let (letter, value) = self.constant(index);
            writeln!(out, "\t{index}\t{letter}\t{value}")?;
        }
        writeln!(out, "locals ({}) for {function:p}:", function.locals.len())?;
        for (index, local) in function.locals.iter().enumerate() {
            let (start, end) = (local.start_pc + 1, local.end_pc + 1);
            writeln!(out, "\t{index}\t{}\t{start}\t{end}", name(Some(local.name)))?;
        }
        writeln!(out, "upvalues ({}) for {function:p}:", function.upvalues.len())?;
        for (index, upvalue) in function.upvalues.iter().enumerate() {
            let in_stack = u8::from(upvalue.in_stack);
            writeln!(out, "\t{index}\t{}\t{in_stack}\t{}", name(upvalue.name), upvalue.index)?;
        }
        Ok(())
    }
}
