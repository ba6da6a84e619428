//! The instruction set, declared once.
//!
//! `R` is the frame's registers, `K` the function's constants and `U` its upvalues. `RK[C]` is
//! `K[C]` if the flag `k` is set, else `R[C]`. Jumps count from the next instruction.

use crate::version::format::OPCODE_COLUMN;

/// How the 25 bits after the opcode divide into operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// `A`, `k`, `B`, `C`.
    Abc,
    /// `A`, `k`, and two operands whose widths depend on the version.
    Table,
    /// `A` and the wide `Bx`.
    Abx,
    /// `A` and the wide, signed `sBx`.
    Asbx,
    /// One unsigned operand.
    Ax,
    /// One signed operand.
    Jump,
}

/// What an operand stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Unused,
    Unsigned,
    Signed,
    /// A register that is read.
    Register,
    /// A register that is written.
    Target,
    /// The start of a run of registers, which may be empty.
    Base,
    Upvalue,
    Child,
    /// Any constant.
    Constant,
    /// Any constant but an enum.
    Literal,
    /// A constant that is a short string.
    Name,
    /// A constant that is a number.
    Number,
    /// A constant that is an integer.
    Integer,
    /// A `Literal` if `k` is set, else a `Register`.
    Value,
    /// A method's name, in the form that the version gives it.
    Key,
    /// The number of an arithmetic [`Event`](super::Event).
    Event,
}

/// In place of an opcode that a version lacks.
const ABSENT: u8 = u8::MAX;

macro_rules! instructions {
    ($($(#[$doc:meta])* $op:ident $name:literal $codes:tt $layout:ident($a:ident $b:ident $c:ident);)*) => {
        /// An operation of any version, or of the extensions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Op {
            $($(#[$doc])* $op,)*
        }

        impl Op {
            const ALL: &[Op] = &[$(Op::$op),*];

            /// The name in listings.
            pub const fn mnemonic(self) -> &'static str {
                match self { $(Op::$op => $name,)* }
            }

            /// The opcode in this version.
            #[inline(always)]
            pub const fn code(self) -> u8 {
                const CODES: &[u8] = &[$($codes[OPCODE_COLUMN]),*];
                CODES[self as usize]
            }

            #[inline]
            pub const fn layout(self) -> Layout {
                match self { $(Op::$op => Layout::$layout,)* }
            }

            /// The meanings of `A`, of `B` or `Bx`, and of `C`.
            #[inline]
            pub const fn operands(self) -> [Operand; 3] {
                const OPERANDS: &[[Operand; 3]] = &[$([Operand::$a, Operand::$b, Operand::$c]),*];
                OPERANDS[self as usize]
            }
        }
    };
}

// Operation, mnemonic, opcode in 5.4 and in 5.5, layout and operands.
instructions! {
    /// `R[A] = R[B]`.
    Move "MOVE" [0, 0] Abc(Target Register Unused);
    /// `R[A] = sBx`.
    LoadInteger "LOADI" [1, 1] Asbx(Target Signed Unused);
    /// `R[A] = sBx`, as a float.
    LoadFloat "LOADF" [2, 2] Asbx(Target Signed Unused);
    /// `R[A] = K[Bx]`.
    LoadConstant "LOADK" [3, 3] Abx(Target Constant Unused);
    /// `R[A] = K[Ax]`, with `Ax` from the `ExtraArgument` that follows.
    LoadConstantExtra "LOADKX" [4, 4] Abx(Target Unused Unused);
    /// `R[A] = false`.
    LoadFalse "LOADFALSE" [5, 5] Abc(Target Unused Unused);
    /// `R[A] = false`, and skips an instruction.
    LoadFalseSkip "LFALSESKIP" [6, 6] Abc(Target Unused Unused);
    /// `R[A] = true`.
    LoadTrue "LOADTRUE" [7, 7] Abc(Target Unused Unused);
    /// Sets `R[A]` to `R[A+B]` to nil.
    LoadNil "LOADNIL" [8, 8] Abc(Target Unsigned Unused);
    /// `R[A] = U[B]`.
    GetUpvalue "GETUPVAL" [9, 9] Abc(Target Upvalue Unused);
    /// `U[B] = R[A]`.
    SetUpvalue "SETUPVAL" [10, 10] Abc(Register Upvalue Unused);
    /// `R[A] = U[B][K[C]]`.
    GetUpvalueField "GETTABUP" [11, 11] Abc(Target Upvalue Name);
    /// `R[A] = R[B][R[C]]`.
    GetTable "GETTABLE" [12, 12] Abc(Target Register Register);
    /// `R[A] = R[B][C]`.
    GetIndex "GETI" [13, 13] Abc(Target Register Unsigned);
    /// `R[A] = R[B][K[C]]`.
    GetField "GETFIELD" [14, 14] Abc(Target Register Name);
    /// `U[A][K[B]] = RK[C]`.
    SetUpvalueField "SETTABUP" [15, 15] Abc(Upvalue Name Value);
    /// `R[A][R[B]] = RK[C]`.
    SetTable "SETTABLE" [16, 16] Abc(Register Register Value);
    /// `R[A][B] = RK[C]`.
    SetIndex "SETI" [17, 17] Abc(Register Unsigned Value);
    /// `R[A][K[B]] = RK[C]`.
    SetField "SETFIELD" [18, 18] Abc(Register Name Value);
    /// `R[A] = {}`; an `ExtraArgument` always follows.
    NewTable "NEWTABLE" [19, 19] Table(Target Unsigned Unsigned);
    /// `R[A+1] = R[B]`, then `R[A] = R[B][key]`.
    Method "SELF" [20, 20] Abc(Target Register Key);
    /// `R[A] = R[B] + sC`.
    AddImmediate "ADDI" [21, 21] Abc(Target Register Signed);
    /// `R[A] = R[B] + K[C]`.
    AddConstant "ADDK" [22, 22] Abc(Target Register Number);
    /// `R[A] = R[B] - K[C]`.
    SubtractConstant "SUBK" [23, 23] Abc(Target Register Number);
    /// `R[A] = R[B] * K[C]`.
    MultiplyConstant "MULK" [24, 24] Abc(Target Register Number);
    /// `R[A] = R[B] % K[C]`.
    ModuloConstant "MODK" [25, 25] Abc(Target Register Number);
    /// `R[A] = R[B] ^ K[C]`.
    PowerConstant "POWK" [26, 26] Abc(Target Register Number);
    /// `R[A] = R[B] / K[C]`.
    DivideConstant "DIVK" [27, 27] Abc(Target Register Number);
    /// `R[A] = R[B] // K[C]`.
    FloorDivideConstant "IDIVK" [28, 28] Abc(Target Register Number);
    /// `R[A] = R[B] & K[C]`.
    BitAndConstant "BANDK" [29, 29] Abc(Target Register Integer);
    /// `R[A] = R[B] | K[C]`.
    BitOrConstant "BORK" [30, 30] Abc(Target Register Integer);
    /// `R[A] = R[B] ~ K[C]`.
    BitXorConstant "BXORK" [31, 31] Abc(Target Register Integer);
    /// `R[A] = sC << R[B]`.
    ShiftLeftImmediate "SHLI" [33, 32] Abc(Target Register Signed);
    /// `R[A] = R[B] >> sC`.
    ShiftRightImmediate "SHRI" [32, 33] Abc(Target Register Signed);
    /// `R[A] = R[B] + R[C]`.
    Add "ADD" [34, 34] Abc(Target Register Register);
    /// `R[A] = R[B] - R[C]`.
    Subtract "SUB" [35, 35] Abc(Target Register Register);
    /// `R[A] = R[B] * R[C]`.
    Multiply "MUL" [36, 36] Abc(Target Register Register);
    /// `R[A] = R[B] % R[C]`.
    Modulo "MOD" [37, 37] Abc(Target Register Register);
    /// `R[A] = R[B] ^ R[C]`.
    Power "POW" [38, 38] Abc(Target Register Register);
    /// `R[A] = R[B] / R[C]`.
    Divide "DIV" [39, 39] Abc(Target Register Register);
    /// `R[A] = R[B] // R[C]`.
    FloorDivide "IDIV" [40, 40] Abc(Target Register Register);
    /// `R[A] = R[B] & R[C]`.
    BitAnd "BAND" [41, 41] Abc(Target Register Register);
    /// `R[A] = R[B] | R[C]`.
    BitOr "BOR" [42, 42] Abc(Target Register Register);
    /// `R[A] = R[B] ~ R[C]`.
    BitXor "BXOR" [43, 43] Abc(Target Register Register);
    /// `R[A] = R[B] << R[C]`.
    ShiftLeft "SHL" [44, 44] Abc(Target Register Register);
    /// `R[A] = R[B] >> R[C]`.
    ShiftRight "SHR" [45, 45] Abc(Target Register Register);
    /// Follows arithmetic, which skips it on success: event `C` on `R[A]` and `R[B]`.
    Metamethod "MMBIN" [46, 46] Abc(Register Register Event);
    /// Likewise on `R[A]` and `sB`, swapped if `k`.
    MetamethodImmediate "MMBINI" [47, 47] Abc(Register Signed Event);
    /// Likewise on `R[A]` and `K[B]`, swapped if `k`.
    MetamethodConstant "MMBINK" [48, 48] Abc(Register Number Event);
    /// `R[A] = -R[B]`.
    Negate "UNM" [49, 49] Abc(Target Register Unused);
    /// `R[A] = ~R[B]`.
    BitNot "BNOT" [50, 50] Abc(Target Register Unused);
    /// `R[A] = not R[B]`.
    Not "NOT" [51, 51] Abc(Target Register Unused);
    /// `R[A] = #R[B]`.
    Length "LEN" [52, 52] Abc(Target Register Unused);
    /// Joins `B` values from `R[A]` on, into `R[A]`.
    Concatenate "CONCAT" [53, 53] Abc(Target Unsigned Unused);
    /// Closes upvalues and to-be-closed variables from `R[A]` up.
    Close "CLOSE" [54, 54] Abc(Base Unused Unused);
    /// Makes `R[A]` a to-be-closed variable.
    MarkToClose "TBC" [55, 55] Abc(Register Unused Unused);
    /// Jumps by `sJ`.
    Jump "JMP" [56, 56] Jump(Unused Unused Unused);
    /// Takes the `Jump` that follows if `(R[A] == R[B]) == k`, else skips it.
    Equal "EQ" [57, 57] Abc(Register Register Unused);
    /// Likewise for `R[A] < R[B]`.
    Less "LT" [58, 58] Abc(Register Register Unused);
    /// Likewise for `R[A] <= R[B]`.
    LessEqual "LE" [59, 59] Abc(Register Register Unused);
    /// Likewise for `R[A] == K[B]`.
    EqualConstant "EQK" [60, 60] Abc(Register Literal Unused);
    /// Likewise for `R[A] == sB`; here and below, `C` is 1 if `sB` stands for a float.
    EqualImmediate "EQI" [61, 61] Abc(Register Signed Unused);
    /// Likewise for `R[A] < sB`.
    LessImmediate "LTI" [62, 62] Abc(Register Signed Unused);
    /// Likewise for `R[A] <= sB`.
    LessEqualImmediate "LEI" [63, 63] Abc(Register Signed Unused);
    /// Likewise for `R[A] > sB`.
    GreaterImmediate "GTI" [64, 64] Abc(Register Signed Unused);
    /// Likewise for `R[A] >= sB`.
    GreaterEqualImmediate "GEI" [65, 65] Abc(Register Signed Unused);
    /// Likewise for the truth of `R[A]`.
    Test "TEST" [66, 66] Abc(Register Unused Unused);
    /// Likewise for the truth of `R[B]`, with `R[A] = R[B]` if it jumps.
    TestSet "TESTSET" [67, 67] Abc(Target Register Unused);
    /// Calls `R[A]` with `B-1` arguments for `C-1` results; 0 means up to the top.
    Call "CALL" [68, 68] Abc(Target Unsigned Unsigned);
    /// Returns the call of `R[A]`; `B` as in `Call`, `C` and `k` as in `Return`.
    TailCall "TAILCALL" [69, 69] Abc(Target Unsigned Unsigned);
    /// Returns `B-1` values from `R[A]`, closing first if `k`. `C` is 0, or the count of
    /// parameters plus one if the function has hidden arguments.
    Return "RETURN" [70, 70] Abc(Base Unsigned Unsigned);
    /// Returns no value.
    ReturnNothing "RETURN0" [71, 71] Abc(Unused Unused Unused);
    /// Returns `R[A]`.
    ReturnOne "RETURN1" [72, 72] Abc(Register Unused Unused);
    /// Steps a numeric loop, and jumps back by `Bx` if it goes on.
    ForLoop "FORLOOP" [73, 73] Abx(Target Unsigned Unused);
    /// Starts a numeric loop, or jumps by `Bx+1` if it has no pass.
    ForPrepare "FORPREP" [74, 74] Abx(Target Unsigned Unused);
    /// Marks a generic loop's closing value, and jumps by `Bx` to its `IterateCall`.
    IteratePrepare "TFORPREP" [75, 75] Abx(Register Unsigned Unused);
    /// Calls the iterator for `C` loop variables; `IterateLoop` follows.
    IterateCall "TFORCALL" [76, 76] Abc(Register Unused Unsigned);
    /// Jumps back by `Bx` unless the first loop variable is nil.
    IterateLoop "TFORLOOP" [77, 77] Abx(Target Unsigned Unused);
    /// Stores the values above `R[A]` in its array; an `ExtraArgument` follows if `k`.
    SetList "SETLIST" [78, 78] Table(Register Unsigned Unsigned);
    /// `R[A]` = a closure of child `Bx`.
    Closure "CLOSURE" [79, 79] Abx(Target Child Unused);
    /// Copies `C-1` extra arguments (0: all) to `R[A]` on; from the table `R[B]` if `k`.
    Vararg "VARARG" [80, 80] Abc(Target Unused Unsigned);
    /// `R[A]` = the hidden argument numbered `R[C]`, or their count for `"n"`, or nil.
    GetVararg "GETVARG" [ABSENT, 81] Abc(Target Register Register);
    /// Raises unless `R[A]` is nil; `K[Bx-1]` names the global, unless `Bx` is 0.
    CheckUndefined "ERRNNIL" [ABSENT, 82] Abx(Register Unsigned Unused);
    /// Sets the extra arguments aside; the first instruction of a vararg function.
    VarargPrepare "VARARGPREP" [81, 83] Abc(Unsigned Unused Unused);
    /// A wide operand for the instruction before; never run.
    ExtraArgument "EXTRAARG" [82, 84] Ax(Unused Unused Unused);
    /// Protects the next `Bx` instructions, whose values land from `R[A+1]` on.
    Catch "CATCH" [120, 120] Abx(Target Unsigned Unused);
    /// Likewise, with the message handler in `R[A]`.
    CatchWith "CATCHWITH" [121, 121] Abx(Register Unsigned Unused);
    /// Follows the region: `R[A] = true` before `B-1` values, adjusted to `C-1` results;
    /// 0 means up to the top. An error resumes after it with `false` and the error.
    CatchEnd "CATCHEND" [122, 122] Abc(Target Unsigned Unsigned);
}

impl Op {
    /// The operation that has this opcode, if any.
    #[inline(always)]
    pub const fn from_code(code: u8) -> Option<Op> {
        const BY_CODE: &[Option<Op>; 256] = &{
            let mut table = [None; 256];
            let mut index = 0;
            while index < Op::ALL.len() {
                let op = Op::ALL[index];
                if op.code() != ABSENT {
                    assert!(table[op.code() as usize].is_none());
                    table[op.code() as usize] = Some(op);
                }
                index += 1;
            }
            table
        };
        BY_CODE[code as usize]
    }

    /// Whether this decides if the `Jump` after it is taken.
    #[inline]
    pub const fn is_test(self) -> bool {
        self as u8 >= Op::Equal as u8 && self as u8 <= Op::TestSet as u8
    }

    /// Whether this is a binary arithmetic or bitwise operation, which a metamethod call follows.
    #[inline]
    pub const fn is_arithmetic(self) -> bool {
        self as u8 >= Op::AddImmediate as u8 && self as u8 <= Op::ShiftRight as u8
    }

    /// Whether this is the metamethod call after an arithmetic operation.
    pub const fn is_metamethod(self) -> bool {
        matches!(self, Op::Metamethod | Op::MetamethodImmediate | Op::MetamethodConstant)
    }

    /// Whether the reference lacks this operation.
    pub const fn is_extension(self) -> bool {
        matches!(self, Op::Catch | Op::CatchWith | Op::CatchEnd)
    }
}
