//! Expressions of each kind. Most succeed as long as the variables hold what they should.

use super::program::{Generator, Kind};

const INTEGERS: [&str; 16] = [
    "0",
    "1",
    "1",
    "2",
    "3",
    "7",
    "(-1)",
    "(-5)",
    "64",
    "255",
    "100000",
    "0x7fffffff",
    "(1 << 32)",
    "(1 << 53)",
    "MAX",
    "MIN",
];
const FLOATS: [&str; 12] = [
    "0.0", "(-0.0)", "0.5", "1.0", "1.5", "2.0", "(-2.25)", "0.1", "1e15", "2.0^53", "2.0^63",
    "1e308",
];
const TEXTS: [&str; 6] = ["('')", "('a')", "('x')", "('10')", "('2.5')", "('hello world')"];
const OTHERS: [&str; 6] = ["(nil)", "(false)", "(true)", "(0/0)", "(1/0)", "operand"];

/// Forms of expression. `$i`, `$f`, `$n`, `$s`, `$o` and `$a` stand for an operand of each
/// [`Kind`], `$c` for a condition, `$k` for a field's name and `$v` for a list of values.
type Forms = &'static [&'static str];

const INTEGER_ARITHMETIC: Forms = &[
    "($i + $i)",
    "($i + $i)",
    "($i - $i)",
    "($i * $i)",
    "($i + 1)",
    "($i // ($i | 1))",
    "($i // 4)",
    "($i // -3)",
    "($i % ($i | 1))",
    "($i % 8)",
    "($i % 7)",
    "($i % -5)",
    "($i & $i)",
    "($i | $i)",
    "($i ~ $i)",
    "($i << $i)",
    "($i >> $i)",
    "($i >> 3)",
    "(1 << $i)",
    "(- $i)",
    "(~$i)",
    "($c and $i or $i)",
];
const INTEGER_OTHERS: Forms = &[
    "#list",
    "#chain",
    "#operand",
    "string.byte($s)",
    "rawlen($s)",
    "($f // 1 % 64 | 0)",
    "recurse($i % 4, $i)",
    "#$s",
    "($s:byte($i % 4) or 0)",
    "$s:len()",
    "select('#', $v)",
    "math.abs($i)",
    "math.min($i, $i)",
    "(math.tointeger($n) or 1)",
    "($s:find($s, 1, true) or 0)",
    "floor($i % 999 / 7)",
    "math.ceil($i % 99 * 0.3)",
    "rawlen(list)",
    "id($a)",
    "math.fmod($i, 5)",
];
const FLOAT_ARITHMETIC: Forms = &[
    "($f + $n)",
    "($n - $f)",
    "($f * $n)",
    "($f * 0.5)",
    "($n / $n)",
    "($i / 4)",
    "($f // $n)",
    "($n % $f)",
    "($f % 3)",
    "($n ^ 2)",
    "(2 ^ ($n % 5))",
    "(- $f)",
    "($i + 0.0)",
    "($c and $f or $f)",
];
const FLOAT_OTHERS: Forms =
    &["math.sqrt($n)", "math.abs($f)", "math.sin($n)", "math.fmod($f, 2.5)", "max($f, $f)"];
const NUMBER_ARITHMETIC: Forms = &[
    "$i",
    "$f",
    "($n + $n)",
    "($n - $n)",
    "($n * $n)",
    "($n + 1)",
    "(10 - $n)",
    "($n % 13)",
    "($n // 2)",
    "(- $n)",
    "($c and $i or $f)",
];
const NUMBER_OTHERS: Forms = &[
    "$o.x",
    "wide.x",
    "(wide.$k or 0)",
    "(chain[$i % 4 + 1].x or 0)",
    "(($o.link or operand).x or 0)",
    "(- operand)",
    "($n - operand)",
    "(operand($n))",
    "select('#', $v) * $n",
    "(select(2, $n, $n, $v))",
    "$o.y",
    "($o.$k or 0)",
    "($o[keys[$i % 5 + 1]] or 1)",
    "list[$i % 8 + 1]",
    "list[3]",
    "(list[$i % 18 / 2] or 0)",
    "(wide[keys[$i % 5 + 1]] or 1)",
    "(select(2, xpcall(id, type, $a)))",
    "(list[$n] or 0)",
    "(tonumber(map[$a]) or 2)",
    "(tonumber($a) or 0)",
    "math.floor($n)",
    "math.max($n, $n, $n)",
    "math.min($n, $n)",
    "(select($i % 2 + 1, $n, $n))",
    "(rawget($o, 'x') or 0)",
    "($n + '1')",
    "(operand * $n)",
    "(math.modf($n))",
    "assert($n)",
];
const TEXT_FORMS: Forms = &[
    "clip($s .. $s)",
    "clip($s .. $n .. 'z')",
    "clip($i .. '')",
    "$s:sub($i % 5, $i % 7 - 3)",
    "$s:upper()",
    "letter($s, $i % 5)",
    "type($a)",
    "clip(tostring($n + 0))",
    "string.char($i % 26 + 97)",
    "keys[$i % 5 + 1]",
    "clip(('%d:%5.2f'):format($i, $i))",
    "($s:match('%a+') or 'none')",
    "(math.type($a) or 'no')",
    "clip($s:rep($i % 3))",
    "($c and $s or $s)",
];
const OBJECT_FORMS: Forms = &[
    "setmetatable({ id = 1, x = $n, y = $n }, Base)",
    "setmetatable({ id = 2, y = $f, x = $i, z = $n }, Derived)",
    "setmetatable({ id = 4, x = $n }, classes[$i % 3 + 1])",
    "($c and $o or $o)",
];
const ANY_FORMS: Forms =
    &["$n", "$n", "$s", "$o", "($c)", "($a and $a)", "($a or $a)", "$o.$k", "map[$a]", "list[$i]"];
const CONDITIONS: Forms = &[
    "$i < $i",
    "$i <= $i",
    "$n < $n",
    "$n >= $n",
    "$f > $f",
    "$i > $f",
    "$n <= 5",
    "$i == $i",
    "$n == $n",
    "$i % 2 == 0",
    "$i % 3 ~= 1",
    "$n ~= 1.0",
    "not ($f < $n)",
    "($c and $c)",
    "($c or $c)",
    "$a",
    "not $a",
    "$a == $a",
    "$a ~= nil",
    "$s < $s",
    "$s == 'a'",
    "type($a) == 'number'",
    "$o == $o",
    "rawequal($a, $a)",
    "getmetatable($o) == Base",
    "operand < $n",
    "operand <= operand",
    "next(map) == nil",
    "$s <= $s",
];
const VALUE_LISTS: Forms = &[
    "$a",
    "$n, $a",
    "$n, nil, $a",
    "table.unpack(list, 1, $i % 4)",
    "select(2, $a, $n, $n)",
    "$n, $s:byte($i % 3, 3)",
];

impl Generator {
    /// Replaces each placeholder of the form with an expression of at most this depth.
    pub fn fill(&mut self, form: &str, depth: u32) -> String {
        let mut pieces = form.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (placeholder, rest) = piece.split_at(1);
            text += &match placeholder {
                "i" => self.expression(Kind::Integer, depth),
                "f" => self.expression(Kind::Float, depth),
                "n" => self.expression(Kind::Number, depth),
                "s" => self.expression(Kind::Text, depth),
                "o" => self.expression(Kind::Object, depth),
                "a" => self.expression(Kind::Any, depth),
                "c" => self.one_of(CONDITIONS, depth.saturating_sub(1)),
                "k" => self.pick(&["x", "y", "z", "w", "extra"]).to_owned(),
                "v" => self.value_list(),
                _ => panic!("no placeholder ${placeholder}"),
            };
            text += rest;
        }
        text
    }

    pub fn one_of(&mut self, forms: &[&str], depth: u32) -> String {
        let form = self.pick(forms);
        self.fill(form, depth)
    }

    pub fn expression(&mut self, kind: Kind, depth: u32) -> String {
        if depth == 0 || self.chance(if kind == Kind::Object { 75 } else { 25 }) {
            return self.leaf(kind);
        }
        let varied = self.chance(self.variety);
        let forms = match kind {
            Kind::Integer if varied => INTEGER_OTHERS,
            Kind::Integer => INTEGER_ARITHMETIC,
            Kind::Float if varied => FLOAT_OTHERS,
            Kind::Float => FLOAT_ARITHMETIC,
            Kind::Number if varied && self.chance(40) => return self.call(depth - 1),
            Kind::Number if varied => NUMBER_OTHERS,
            Kind::Number => NUMBER_ARITHMETIC,
            Kind::Text => TEXT_FORMS,
            Kind::Object => OBJECT_FORMS,
            Kind::Any => ANY_FORMS,
        };
        self.one_of(forms, depth - 1)
    }

    /// A call whose first result is a number.
    pub fn call(&mut self, depth: u32) -> String {
        let context = self.context;
        let function = format!("f{}", self.random.usize(1..=context.functions.max(1)));
        let form = match self.random.u32(..8) {
            0 | 1 if context.calls_methods => self.pick(&["$o:get($n)", "$o:step($n)"]).to_owned(),
            2 if context.in_main_loop => "callback($n, $n)".to_owned(),
            3 if context.functions > 0 => function + "($n, $n, $v)",
            _ if context.functions > 0 => function + "($n, $n)",
            _ => "max($n, $n)".to_owned(),
        };
        self.fill(&form, depth)
    }

    pub fn value_list(&mut self) -> String {
        if self.context.has_varargs && self.chance(50) {
            return self.one_of(&["...", "$n, ...", "(...)", "select(-1, 0, ...)"], 0);
        }
        self.one_of(VALUE_LISTS, 0)
    }

    fn leaf(&mut self, kind: Kind) -> String {
        let fits = |found: Kind| match kind {
            Kind::Any => true,
            Kind::Number => Kind::NUMERIC.contains(&found),
            _ => found == kind,
        };
        let fitting: Vec<_> =
            (0..self.variables.len()).filter(|&index| fits(self.variables[index].kind)).collect();
        if fitting.is_empty() || self.chance(20) {
            return self.constant(kind);
        }
        // The later of two, which favours locals over what the program declares first.
        let index = self.pick(&fitting).max(self.pick(&fitting));
        self.variables[index].name.clone()
    }

    pub fn constant(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Integer => self.pick(&INTEGERS).to_owned(),
            Kind::Float => self.pick(&FLOATS).to_owned(),
            Kind::Text => self.pick(&TEXTS).to_owned(),
            Kind::Object => {
                let class = self.pick(&["Base", "Derived", "Operand"]);
                format!("setmetatable({{ id = 5, x = 4, y = 1.5 }}, {class})")
            }
            Kind::Any if self.chance(40) => self.pick(&OTHERS).to_owned(),
            Kind::Any | Kind::Number => {
                let kinds = [Kind::Integer, Kind::Float, Kind::Text];
                let kind = self.pick(&kinds[..if kind == Kind::Any { 3 } else { 2 }]);
                self.constant(kind)
            }
        }
    }
}
