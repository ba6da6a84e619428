//! Lua values: eight bytes of payload and a tag.

use super::{
    Finalizable, Gc, Header, LuaClosure, Member, NativeClosure, State, Str, Table, Userdata,
};
use crate::number::{self, Number};
use std::ffi::{c_int, c_void};

/// The signature of `lua_CFunction`.
pub type CFunction = unsafe extern "C-unwind" fn(*mut State) -> c_int;

/// What a payload means. The order makes the common questions single comparisons:
/// falsy tags come first, then the rest that have no payload, and objects last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Tag {
    Nil,
    False,
    True,
    Integer,
    Float,
    LightUserdata,
    CFunction,
    /// A function of the standard library: the address of its static descriptor.
    Builtin,
    /// Not a Lua value: the key of a cleared table entry, or a fast path's refusal.
    Absent,
    ShortString,
    LongString,
    Table,
    Userdata,
    LuaClosure,
    NativeClosure,
    Thread,
    Enum,
}

/// The types that programs see, numbered as in the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Type {
    Nil,
    Boolean,
    LightUserdata,
    Number,
    String,
    Table,
    Function,
    Userdata,
    Thread,
    Enum,
}

impl Type {
    pub const COUNT: usize = Self::ALL.len();
    pub const ALL: [Self; 10] = [
        Self::Nil,
        Self::Boolean,
        Self::LightUserdata,
        Self::Number,
        Self::String,
        Self::Table,
        Self::Function,
        Self::Userdata,
        Self::Thread,
        Self::Enum,
    ];

    pub const fn c_name(self) -> &'static std::ffi::CStr {
        match self {
            Self::Nil => c"nil",
            Self::Boolean => c"boolean",
            Self::LightUserdata | Self::Userdata => c"userdata",
            Self::Number => c"number",
            Self::String => c"string",
            Self::Table => c"table",
            Self::Function => c"function",
            Self::Thread => c"thread",
            Self::Enum => c"enum",
        }
    }

    pub fn name(self) -> &'static str {
        self.c_name().to_str().unwrap_or_default()
    }
}

impl Tag {
    #[inline(always)]
    pub const fn kind(self) -> Type {
        match self {
            Self::Nil | Self::Absent => Type::Nil,
            Self::False | Self::True => Type::Boolean,
            Self::Integer | Self::Float => Type::Number,
            Self::LightUserdata => Type::LightUserdata,
            Self::CFunction | Self::Builtin | Self::LuaClosure | Self::NativeClosure => {
                Type::Function
            }
            Self::ShortString | Self::LongString => Type::String,
            Self::Table => Type::Table,
            Self::Userdata => Type::Userdata,
            Self::Thread => Type::Thread,
            Self::Enum => Type::Enum,
        }
    }

    #[inline(always)]
    pub const fn is_object(self) -> bool {
        self as u8 >= Self::ShortString as u8
    }

    #[inline(always)]
    pub const fn has_payload(self) -> bool {
        self as u8 > Self::True as u8
    }
}

/// A Lua value. The payload of nil and the booleans is arbitrary; that of an object is its address.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Value {
    pub(crate) bits: u64,
    pub(crate) tag: Tag,
}

const _: () = assert!(size_of::<Value>() == 16);

impl Value {
    pub const NIL: Self = Self { bits: 0, tag: Tag::Nil };
    pub const FALSE: Self = Self { bits: 0, tag: Tag::False };
    pub const TRUE: Self = Self { bits: 0, tag: Tag::True };
    pub(crate) const ABSENT: Self = Self { bits: 0, tag: Tag::Absent };

    #[inline(always)]
    pub const fn boolean(truth: bool) -> Self {
        Self { bits: 0, tag: if truth { Tag::True } else { Tag::False } }
    }

    #[inline(always)]
    pub const fn integer(integer: i64) -> Self {
        Self { bits: integer as u64, tag: Tag::Integer }
    }

    #[inline(always)]
    pub const fn float(float: f64) -> Self {
        Self { bits: float.to_bits(), tag: Tag::Float }
    }

    #[inline(always)]
    pub fn light_userdata(pointer: *mut c_void) -> Self {
        Self { bits: pointer as u64, tag: Tag::LightUserdata }
    }

    #[inline(always)]
    pub fn c_function(function: CFunction) -> Self {
        Self { bits: function as usize as u64, tag: Tag::CFunction }
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        self.tag
    }

    /// The value's type, as programs see it.
    #[inline(always)]
    pub const fn kind(self) -> Type {
        self.tag.kind()
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self.tag == Tag::Nil
    }

    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        self.tag as u8 > Tag::False as u8
    }

    #[inline(always)]
    pub fn is_function(self) -> bool {
        self.kind() == Type::Function
    }

    #[inline(always)]
    pub fn as_integer(self) -> Option<i64> {
        (self.tag == Tag::Integer).then_some(self.bits as i64)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.tag == Tag::Float).then_some(f64::from_bits(self.bits))
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        match self.tag {
            Tag::Integer => Some(Number::Integer(self.bits as i64)),
            Tag::Float => Some(Number::Float(f64::from_bits(self.bits))),
            _ => None,
        }
    }

    /// The number, or the number that a string spells.
    #[inline]
    pub fn to_number(self) -> Option<Number> {
        self.as_number().or_else(|| number::parse(self.as_string()?.bytes()))
    }

    /// Like [`Value::to_number`], as a float.
    #[inline]
    pub fn to_float(self) -> Option<f64> {
        self.to_number().map(Number::to_float)
    }

    /// Like [`Value::to_number`], if that has an exact integer value.
    #[inline]
    pub fn to_integer(self) -> Option<i64> {
        self.as_integer().or_else(|| self.to_number()?.to_integer())
    }

    #[inline(always)]
    pub fn as_light_userdata(self) -> Option<*mut c_void> {
        (self.tag == Tag::LightUserdata).then_some(self.bits as *mut c_void)
    }

    #[inline(always)]
    pub fn as_c_function(self) -> Option<CFunction> {
        // SAFETY: a value with this tag is made only from such a function.
        (self.tag == Tag::CFunction).then(|| unsafe { std::mem::transmute(self.bits as usize) })
    }

    /// The object, if `condition` says that the tag is that of a `T`.
    #[inline(always)]
    fn object_if<T>(self, condition: bool) -> Option<Gc<T>> {
        // SAFETY: the payload of an object's value is its address.
        condition.then(|| unsafe { Gc::from_raw(self.bits as *mut T) })
    }

    #[inline(always)]
    pub fn as_object(self) -> Option<Gc<Header>> {
        self.object_if(self.tag.is_object())
    }

    #[inline(always)]
    pub fn as_string(self) -> Option<Str> {
        self.object_if(matches!(self.tag, Tag::ShortString | Tag::LongString)).map(Str)
    }

    #[inline(always)]
    pub fn as_short_string(self) -> Option<Str> {
        self.object_if(self.tag == Tag::ShortString).map(Str)
    }

    /// The part that tables and full userdata have in common.
    #[inline(always)]
    pub fn as_finalizable(self) -> Option<Gc<Finalizable>> {
        self.object_if(matches!(self.tag, Tag::Table | Tag::Userdata))
    }

    /// An address that identifies the value; null for nil, booleans and numbers.
    pub fn address(self) -> *const c_void {
        match self.as_userdata() {
            Some(userdata) => userdata.payload().cast_const(),
            None if self.tag >= Tag::LightUserdata => self.bits as *const c_void,
            None => std::ptr::null(),
        }
    }

    /// Equality without metamethods.
    #[inline]
    pub fn raw_equals(self, other: Self) -> bool {
        if self.tag == other.tag && self.tag != Tag::Float && self.tag != Tag::LongString {
            self.bits == other.bits || !self.tag.has_payload()
        } else {
            self.equals_by_content(other)
        }
    }

    fn equals_by_content(self, other: Self) -> bool {
        if let (Some(left), Some(right)) = (self.as_number(), other.as_number()) {
            left.equals(right)
        } else if let (Some(left), Some(right)) = (self.as_string(), other.as_string()) {
            left == right
        } else {
            false
        }
    }
}

macro_rules! object_conversions {
    ($($object:ident, $tag:ident, $accessor:ident;)*) => {$(
        impl From<Gc<$object>> for Value {
            #[inline(always)]
            fn from(object: Gc<$object>) -> Self {
                Self { bits: object.as_ptr() as u64, tag: Tag::$tag }
            }
        }

        impl Value {
            #[inline(always)]
            pub fn $accessor(self) -> Option<Gc<$object>> {
                self.object_if(self.tag == Tag::$tag)
            }
        }
    )*};
}

object_conversions! {
    Table, Table, as_table;
    Userdata, Userdata, as_userdata;
    LuaClosure, LuaClosure, as_lua_closure;
    NativeClosure, NativeClosure, as_native_closure;
    State, Thread, as_thread;
    Member, Enum, as_enum;
}

impl From<Str> for Value {
    #[inline(always)]
    fn from(string: Str) -> Self {
        let tag = if string.is_short() { Tag::ShortString } else { Tag::LongString };
        Self { bits: string.0.as_ptr() as u64, tag }
    }
}

impl From<Number> for Value {
    #[inline(always)]
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::integer(integer),
            Number::Float(float) => Self::float(float),
        }
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        Self::boolean(truth)
    }
}

impl From<i64> for Value {
    #[inline(always)]
    fn from(integer: i64) -> Self {
        Self::integer(integer)
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(float: f64) -> Self {
        Self::float(float)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::NIL, Into::into)
    }
}
