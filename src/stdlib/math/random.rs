//! `math.random` and `math.randomseed`. A state has one generator.

use crate::heap::Value;
use crate::number::Generator;
use crate::parts;
use crate::system::time;
use crate::vm::{Result, State};

/// Gives the generator a seed that differs between runs, unless it has one.
pub fn prepare(state: &State) {
    let generator = &state.global().generator;
    if !generator.is_seeded() {
        generator.seed(time::seed().into(), state.handle().as_ptr().addr() as i64);
    }
}

/// A draw for the bounds given as arguments, unless there is nothing between them.
#[inline(always)]
fn draw(generator: &Generator, low: Option<i64>, high: i64) -> Option<Value> {
    match (low.unwrap_or(1), high) {
        (_, 0) if low.is_none() => Some((generator.bits() as i64).into()),
        (low, high) => (low <= high).then(|| generator.between(low, high).into()),
    }
}

pub fn quick_random(state: &State, arguments: &[Value]) -> Option<Value> {
    let generator = &state.global().generator;
    match *arguments {
        [] => Some(generator.fraction().into()),
        [high] => draw(generator, None, high.as_integer()?),
        [low, high] => draw(generator, Some(low.as_integer()?), high.as_integer()?),
        _ => None,
    }
}

pub fn random(state: &State) -> Result<usize> {
    let generator = &state.global().generator;
    let outcome = match state.count() {
        0 => Ok(Some(generator.fraction().into())),
        1 => state.check_integer(1).map(|high| draw(generator, None, high)),
        2 => state
            .check_integer(1)
            .and_then(|low| Ok(draw(generator, Some(low), state.check_integer(2)?))),
        _ => Err(state.fail(parts!["wrong number of arguments"])),
    };
    match outcome.and_then(|value| value.ok_or_else(|| state.bad_argument(1, "interval is empty")))
    {
        Ok(value) => state.give(value),
        Err(signal) => {
            // A call that fails uses up a draw too, so the sequence after it is the reference's.
            generator.bits();
            Err(signal)
        }
    }
}

pub fn set_seed(state: &State) -> Result<usize> {
    let generator = &state.global().generator;
    let (first, second) = match state.count() {
        0 => (time::seed().into(), generator.bits() as i64),
        _ => (state.check_integer(1)?, state.integer_or(2, 0)?),
    };
    generator.seed(first, second);
    state.push(first);
    state.push(second);
    Ok(2)
}
