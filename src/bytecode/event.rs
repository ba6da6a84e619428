//! Metamethod events, numbered as instructions refer to them.

use std::ffi::CStr;

use crate::number::ArithOp;

macro_rules! events {
    ($($event:ident $name:literal)*) => {
        /// An operation that a metatable can define.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Event {
            $($event,)*
        }

        impl Event {
            /// Every event, in the order of their numbers.
            pub const ALL: &[Event] = &[$(Event::$event),*];

            /// The key in a metatable.
            pub const fn name(self) -> &'static str {
                match self { $(Event::$event => $name,)* }
            }

            /// The key without its underscores, as the debug library gives it to C.
            pub fn bare_name(self) -> &'static CStr {
                let name = match self { $(Event::$event => concat!($name, "\0"),)* };
                CStr::from_bytes_until_nul(&name.as_bytes()[2..]).unwrap_or_default()
            }
        }
    };
}

events! {
    Index "__index" NewIndex "__newindex" Collect "__gc" Mode "__mode" Length "__len" Equal "__eq"
    Add "__add" Subtract "__sub" Multiply "__mul" Modulo "__mod" Power "__pow" Divide "__div"
    FloorDivide "__idiv" BitAnd "__band" BitOr "__bor" BitXor "__bxor" ShiftLeft "__shl"
    ShiftRight "__shr" Negate "__unm" BitNot "__bnot" Less "__lt" LessEqual "__le"
    Concatenate "__concat" Call "__call" Close "__close"
    Metatable "__metatable" Pairs "__pairs" ToString "__tostring" Name "__name"
}

impl From<ArithOp> for Event {
    fn from(operation: ArithOp) -> Self {
        Self::ALL[Self::Add as usize + operation as usize]
    }
}

impl Event {
    pub const COUNT: usize = Self::ALL.len();

    /// This event's bit in a set of events.
    #[inline(always)]
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }

    /// The binary arithmetic or bitwise event with this number, if there is one.
    pub fn arithmetic(number: usize) -> Option<Event> {
        let range = Event::Add as usize..=Event::ShiftRight as usize;
        range.contains(&number).then(|| Event::ALL[number])
    }
}
