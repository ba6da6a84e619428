//! Strings that every state has at hand, so that using one neither allocates nor searches.

macro_rules! words {
    ($($(#[$doc:meta])* $word:ident $text:literal,)*) => {
        /// A fixed string that is not the name of an event or of a type.
        #[derive(Clone, Copy)]
        pub enum Word { $($(#[$doc])* $word,)* }

        impl Word {
            pub(super) const TEXTS: &[&str] = &[$($text),*];

            pub const fn text(self) -> &'static str {
                Self::TEXTS[self as usize]
            }
        }
    };
}

words! {
    /// The error value of a failed allocation.
    MemoryError "not enough memory",
    /// The error value of a message handler that keeps failing.
    HandlerError "error in error handling",
    Nil "nil",
    False "false",
    True "true",
    Integer "integer",
    Float "float",
    /// The registry's key for the metatable of file handles.
    FileType "FILE*",
    /// The registry's key for the default input file.
    Input "_IO_input",
    /// The registry's key for the default output file.
    Output "_IO_output",
    /// The registry's key for the weak table from threads to their hooks.
    Hooks "_HOOKKEY",
    Call "call",
    Return "return",
    Line "line",
    Count "count",
    TailCall "tail call",
}
