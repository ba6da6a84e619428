//! Arithmetic, comparison and length, with metamethods.
//!
//! Each operator has a `resolve_` form that stops short of calling a metamethod, for instructions,
//! which call without using the C stack, and a complete form for native functions.

use super::faults::Operand;
use super::index::Resolution;
use super::{Result, State};
use crate::heap::{Event, Str, Value};
use crate::number::{self, ArithError, ArithOp};
use crate::parts;
use crate::system::locale;
use crate::version::runtime::LESS_EQUAL_USES_LESS;
use std::cmp::Ordering;

/// What a comparison comes to.
#[derive(Clone, Copy)]
pub(crate) enum Comparison {
    Known(bool),
    /// The answer is the truth of this metamethod's result.
    Ask(Value),
    /// The answer is the opposite of this metamethod's for the operands swapped.
    AskOpposite(Value),
}

/// The order of two strings in the current locale.
#[inline]
fn collate(left: Str, right: Str) -> Ordering {
    if left.is(right) || locale::collates_by_bytes() {
        left.bytes().cmp(right.bytes())
    } else {
        locale::collate(left.bytes_with_nul(), right.bytes_with_nul())
    }
}

/// Whether `left < right`, or `left <= right` if `or_equal`, for two numbers or two strings.
#[inline(never)]
pub(crate) fn raw_order(left: Value, right: Value, or_equal: bool) -> Option<bool> {
    if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
        return Some(if or_equal { left.less_equal(right) } else { left.less_than(right) });
    }
    let order = collate(left.as_string()?, right.as_string()?);
    Some(if or_equal { order.is_le() } else { order.is_lt() })
}

impl State {
    /// The metamethod of the left operand, or else of the right one; or nil.
    #[inline]
    pub(super) fn binary_metamethod(&self, event: Event, left: Value, right: Value) -> Value {
        let handler = self.heap().metamethod(left, event);
        if handler.is_nil() { self.heap().metamethod(right, event) } else { handler }
    }

    /// The metamethod for an operator that its operands do not support by themselves.
    #[inline]
    pub(crate) fn operator_handler(
        &self,
        event: Event,
        left: Operand,
        right: Operand,
    ) -> Result<Value> {
        let handler = self.binary_metamethod(event, left.value, right.value);
        if handler.is_nil() { Err(self.operator_error(event, left, right)) } else { Ok(handler) }
    }

    /// The result of arithmetic, unless it is for a metamethod to give.
    #[inline]
    pub(crate) fn raw_arith(
        &self,
        op: ArithOp,
        left: Value,
        right: Value,
    ) -> Result<Option<Value>> {
        let (Some(left), Some(right)) = (left.as_number(), right.as_number()) else {
            return Ok(None);
        };
        match number::arith(op, left, right) {
            Ok(number) => Ok(Some(number.into())),
            Err(_) if op.is_bitwise() => Ok(None),
            Err(error) => Err(self.runtime_error(parts![ArithError::message(error)])),
        }
    }

    /// Applies an operator. A unary one takes its operand twice.
    pub fn arith(&self, op: ArithOp, left: Value, right: Value) -> Result<Value> {
        if let Some(result) = self.raw_arith(op, left, right)? {
            return Ok(result);
        }
        let handler = self.operator_handler(op.into(), left.into(), right.into())?;
        self.call_for_value(handler, &[left, right])
    }

    #[inline]
    pub(crate) fn resolve_equal(&self, left: Value, right: Value) -> Comparison {
        let are_same = left.raw_equals(right);
        if are_same || left.tag() != right.tag() || left.as_finalizable().is_none() {
            return Comparison::Known(are_same);
        }
        let handler = self.binary_metamethod(Event::Equal, left, right);
        if handler.is_nil() { Comparison::Known(false) } else { Comparison::Ask(handler) }
    }

    /// Resolves `left < right`, or `left <= right` if `or_equal`.
    #[inline]
    pub(crate) fn resolve_order(
        &self,
        left: Value,
        right: Value,
        or_equal: bool,
    ) -> Result<Comparison> {
        if let Some(truth) = raw_order(left, right, or_equal) {
            return Ok(Comparison::Known(truth));
        } else if let (Some(left), Some(right)) = (left.as_enum(), right.as_enum()) {
            let truth = left.number < right.number || (or_equal && left == right);
            let order = left.is_related_to(&right).then_some(Comparison::Known(truth));
            let message = "attempt to compare enums of different families";
            return order.ok_or_else(|| self.runtime_error(parts![message]));
        }
        let handler = self.binary_metamethod(
            if or_equal { Event::LessEqual } else { Event::Less },
            left,
            right,
        );
        if !handler.is_nil() {
            return Ok(Comparison::Ask(handler));
        } else if LESS_EQUAL_USES_LESS && or_equal {
            let handler = self.binary_metamethod(Event::Less, right, left);
            if !handler.is_nil() {
                return Ok(Comparison::AskOpposite(handler));
            }
        }
        Err(self.order_error(left, right))
    }

    #[inline]
    fn decide(&self, comparison: Comparison, left: Value, right: Value) -> Result<bool> {
        Ok(match comparison {
            Comparison::Known(truth) => truth,
            Comparison::Ask(handler) => self.call_for_value(handler, &[left, right])?.is_truthy(),
            Comparison::AskOpposite(handler) => {
                !self.call_for_value(handler, &[right, left])?.is_truthy()
            }
        })
    }

    pub fn equals(&self, left: Value, right: Value) -> Result<bool> {
        self.decide(self.resolve_equal(left, right), left, right)
    }

    pub fn less_than(&self, left: Value, right: Value) -> Result<bool> {
        self.decide(self.resolve_order(left, right, false)?, left, right)
    }

    pub fn less_equal(&self, left: Value, right: Value) -> Result<bool> {
        self.decide(self.resolve_order(left, right, true)?, left, right)
    }

    #[inline]
    pub(crate) fn resolve_length(&self, operand: Operand) -> Result<Resolution> {
        let receiver = operand.value;
        if let Some(string) = receiver.as_string() {
            return Ok(Resolution::Done(Value::integer(string.len() as i64)));
        }
        let handler = self.heap().metamethod(receiver, Event::Length);
        match receiver.as_table() {
            _ if !handler.is_nil() => Ok(Resolution::Call { handler, receiver }),
            Some(table) => Ok(Resolution::Done(Value::integer(table.length(self.heap()) as i64))),
            None => Err(self.type_error("get length of", operand)),
        }
    }

    /// `#value`.
    pub fn length(&self, value: Value) -> Result<Value> {
        match self.resolve_length(value.into())? {
            Resolution::Done(length) => Ok(length),
            Resolution::Call { handler, .. } => self.call_for_value(handler, &[value, value]),
        }
    }
}
