//! Changes, late in a hot loop, to what compiled code is likely to have assumed.

use super::program::{Generator, Kind};

const OBJECTS: &[&str] = &[
    "do local o = $o; o.x = nil end",
    "do local o = $o; o.y = $a end",
    "do local o = $o; o.step = function() return $n end end",
    "do local o = $o; for k = 1, 20 do o['k' .. k] = k end end",
    "setmetatable($o, classes[$i % 3 + 1])",
    "setmetatable($o, nil)",
    "Base.$k = $n",
    "Derived.$k = $n",
    "Derived.step = nil",
    "Base[0.5], Derived[0.5] = 1, 1",
    "Operand[0.5] = 1",
    "wide.x = nil",
    "for k = 1, 9 do wide[-k] = k end",
    "Base.__metatable = Derived",
    "Operand.__lt = function() return $a end",
    "Operand.__len = rawlen",
    "Base.get = function(self, a) return a, $a end",
    "rawset(Derived, 'get', function() return $f end)",
    "Derived.__index = Base",
    "Base.__index = function(self, key) return rawget(Base, key) end",
    "Base.__newindex = function(self, key, value) note(key) end",
    "Derived.__newindex = map",
    "Base.__eq = function() return true end",
    "Operand.__mul = function(a, b) tools.where(2) return 0.5 end",
    "Operand.__add = nil",
    "setmetatable(map, { __index = function() return 4 end })",
    "setmetatable(list, { __index = function(_, k) return k == 0 and 1.5 or nil end })",
    "list[$i % 8 + 1] = $a or 0",
];

const FUNCTIONS: &[&str] = &[
    "callback = function(a) return a end",
    "callback = operand",
    "callback = max",
    "callback = nil",
    "f1 = function(a, b) return b, a end",
    "f1 = math.min",
    "floor, max = math.ceil, math.min",
    "math.floor = math.ceil",
    "math.abs = function() return 11 end",
    "math.sqrt, math.min = math.abs, function(a) return a end",
    "string.len, string.byte = string.byte, string.len",
    "string.upper = string.reverse",
    "type = function() return 'number' end",
    "select = function() return 2 end",
    "ipairs = function() return next, { 1.5 } end",
    "tonumber = function() return 6 end",
    "rawget = function() return 8 end",
];

const MACHINERY: &[&str] = &[
    "tools.trace 'l'",
    "tools.trace 'cr'",
    "tools.trace 'crl'",
    "tools.trace ''",
    "collectgarbage 'step'",
    "collectgarbage(round % 2 == 0 and 'generational' or 'incremental')",
    "do local function deep(n) return n > 0 and deep(n - 1) + 1 or 0 end note(deep(300)) end",
    "error($s)",
    "break",
];

impl Generator {
    pub fn upset(&mut self) {
        let (late, round) =
            (self.random.u32(self.iterations / 2..=self.iterations), self.random.u32(1..4));
        let condition = match self.random.u32(..5) {
            0 => format!("i == {late}"),
            1 => format!("i % 17 == 0 and round >= {round}"),
            _ => format!("i == {late} and round == {}", round.max(2)),
        };
        let change = match self.random.u32(..10) {
            0..=3 => self.retype(),
            4..=6 => self.without_varargs(OBJECTS),
            7 | 8 => self.without_varargs(FUNCTIONS),
            _ => self.one_of(MACHINERY, 0),
        };
        self.line(&format!("if {condition} then {change} end"));
    }

    /// The form may hold a function of its own, where `...` does not exist.
    fn without_varargs(&mut self, forms: &[&str]) -> String {
        let had_varargs = std::mem::replace(&mut self.context.has_varargs, false);
        let text = self.one_of(forms, 0);
        self.context.has_varargs = had_varargs;
        text
    }

    /// Gives a variable a value of another kind, by assignment or through the debug library.
    fn retype(&mut self) -> String {
        let Some(variable) = self.target() else { return String::new() };
        let (is_global, name) = (variable.name.starts_with('G'), variable.name);
        let value = match variable.kind {
            Kind::Integer if self.chance(60) => self.pick(&["3.0", "MAX", "MIN", "operand"]).into(),
            Kind::Float | Kind::Number if self.chance(70) => {
                self.pick(&["2", "0.5", "MAX", "'4'", "0/0", "operand"]).into()
            }
            _ => self.constant(Kind::Any),
        };
        match self.random.u32(..6) {
            0 => format!("tools.poke(1, '{name}', {value})"),
            1 if !is_global => {
                format!("debug.setupvalue(function() return {name} end, 1, {value})")
            }
            _ => format!("{name} = {value}"),
        }
    }
}
