//! The outline of a generated program, and the state that its parts are written with.

use fastrand::Rng;

use super::statements::{STATEMENTS, Statement};

/// What a variable is meant to hold, until an upset puts something else there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Float,
    /// An integer or a float.
    Number,
    Text,
    /// A table with the fields `x`, `y` and `z`, and one of the classes.
    Object,
    Any,
}

impl Kind {
    pub const NUMERIC: [Kind; 3] = [Kind::Integer, Kind::Float, Kind::Number];
    pub const ALL: [Kind; 6] =
        [Kind::Integer, Kind::Float, Kind::Number, Kind::Text, Kind::Object, Kind::Any];
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub assignable: bool,
}

/// What the code being written may do. A function calls only those written before it, so that
/// every program ends.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// It may call `f1` up to this one.
    pub functions: usize,
    pub calls_methods: bool,
    /// It is in the main loop, where `i`, `round` and `callback` exist.
    pub in_main_loop: bool,
    pub has_varargs: bool,
    pub may_yield: bool,
    pub blocks: usize,
}

/// Definitions that every program starts with. Metamethods compute only with `id`, which never
/// changes, so they cannot recurse. `list` stays a sequence; `map` takes any key.
const PRELUDE: &str = r#"local tools = ...
local note, note_all, clip = tools.note, tools.note_all, tools.clip
local floor, max, MAX, MIN = math.floor, math.max, math.maxinteger, math.mininteger
local function id(v) return type(v) == "table" and rawget(v, "id") or 3 end
local Base = { id = -1, x = 1, y = 2.5, z = 3 }
local Derived = setmetatable({ id = -2, y = 7 }, Base)
local Operand = { id = -3, __index = function(self, key) return Base[key] end }
Base.__index, Derived.__index = Base, Derived
for e in ("add sub mul div mod idiv pow band bor bxor shl shr unm bnot len"):gmatch "%a+" do
  Operand["__" .. e] = function(a, b) return id(a) - id(b) + #e end
end
Operand.__concat, Operand.__call = function() return "joined" end, function(self, a) return id(self), a end
Operand.__lt, Operand.__le, Operand.__eq = function(a, b) return id(a) < id(b) end, rawequal, function(a) return id(a) % 2 == 0 end
Base.__close = function(self, problem) note(self) note(problem) end
local classes, keys = { Base, Derived, Operand }, { "x", "y", "z", "w", "extra" }
local list, map = { 1, 2, 3, 4, 5, 6, 7, 8 }, {}
local operand = setmetatable({ id = 9 }, Operand)
local chain, wide = { operand, operand, operand, operand }, setmetatable({ id = 8, x = 2, [0.5] = 1 }, Derived)
local function letter(text, at) return text:sub(at, at) end
local function recurse(n, sum) if n == 1 or n == 2 then return recurse(n - 1, sum + n) elseif n == 3 then return recurse(2, sum) + 1 end return sum end
"#;

pub struct Generator {
    pub random: Rng,
    pub context: Context,
    pub variables: Vec<Variable>,
    /// The statements that this program draws from. A small choice makes for tight loops.
    pub repertoire: Vec<Statement>,
    /// How often expressions go beyond arithmetic on variables, in percent.
    pub variety: u32,
    pub iterations: u32,
    text: String,
    indentation: usize,
    names: u32,
}

/// The program for this seed.
pub fn generate(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut repertoire = vec![Generator::assignment as Statement; 3];
    repertoire
        .extend((0..random.usize(1..12)).map(|_| STATEMENTS[random.usize(..STATEMENTS.len())]));
    let heading = if random.u32(..10) == 0 { "-- stripped\n" } else { "" };
    let mut generator = Generator {
        variety: [0, 10, 30, 50][random.usize(..4)],
        iterations: if random.u32(..25) == 0 { 500 } else { [24, 24, 40, 80][random.usize(..4)] },
        random,
        context: Context::default(),
        variables: Vec::new(),
        repertoire,
        text: heading.to_owned() + PRELUDE,
        indentation: 0,
        names: 0,
    };
    generator.program();
    generator.text
}

impl Generator {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    pub fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.indentation).chain([line, "\n"]));
    }

    pub fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn declare(&mut self, name: &str, kind: Kind, assignable: bool) {
        self.variables.push(Variable { name: name.to_owned(), kind, assignable });
    }

    /// Writes `opening` and an indented block, whose variables and context end with it.
    pub fn block(&mut self, opening: &str, closing: &str, body: impl FnOnce(&mut Self)) {
        let (variables, context) = (self.variables.len(), self.context);
        self.line(opening);
        self.indentation += 1;
        self.context.blocks += 1;
        body(self);
        self.indentation -= 1;
        self.variables.truncate(variables);
        self.context = context;
        if !closing.is_empty() {
            self.line(closing);
        }
    }

    fn program(&mut self) {
        for kind in Kind::ALL {
            let (scope, prefix) = if self.chance(25) { ("", "G") } else { ("local ", "u") };
            let (name, value) = (self.fresh_name(prefix), self.constant(kind));
            self.line(&format!("{scope}{name} = {value}"));
            let assignable = self.chance(60);
            self.declare(&name, kind, assignable);
        }
        for method in ["Base:get", "Base:step", "Derived:step"] {
            self.block(&format!("function {method}(a)"), "end", |this| {
                this.declare("self", Kind::Object, false);
                this.function_body(&["a"], 0);
            });
        }
        self.context.calls_methods = true;
        for index in 1..=self.random.usize(1..4) {
            let has_varargs = self.chance(25);
            let rest = if has_varargs { ", ..." } else { "" };
            self.block(&format!("local function f{index}(a, b{rest})"), "end", |this| {
                this.context.has_varargs = has_varargs;
                let statements = this.pick(&[0, 0, 1, 2]);
                this.function_body(&["a", "b"], statements);
            });
            self.context.functions = index;
        }
        self.main();
    }

    /// Statements and a `return` whose first value is a number.
    pub fn function_body(&mut self, parameters: &[&str], statements: usize) {
        for parameter in parameters {
            self.declare(parameter, Kind::Number, true);
        }
        self.context.blocks += 1;
        self.statements(statements);
        let mut results = self.expression(Kind::Number, 2);
        if self.chance(25) {
            results = format!("{results}, {}", self.value_list());
        }
        self.line(&format!("return {results}"));
    }

    /// The loop, in a function that is called a few times: an error ends only one round.
    fn main(&mut self) {
        let may_yield = self.chance(20);
        self.block("local function main(round, ...)", "end", |this| {
            this.context = Context { has_varargs: true, may_yield, blocks: 0, ..this.context };
            this.line("local callback = f1");
            for _ in 0..this.pick(&[3, 5, 8, 24]) {
                this.local();
            }
            this.block(&format!("for i = 1, {} do", this.iterations), "end", |this| {
                this.context.in_main_loop = true;
                this.declare("i", Kind::Integer, false);
                this.declare("i", Kind::Integer, false);
                for _ in 0..this.random.usize(1..5) {
                    let count = this.random.usize(1..3);
                    this.statements(count);
                    if this.chance(70) {
                        this.upset();
                    }
                }
                this.observation();
            });
            let names: Vec<_> = this.variables.iter().map(|variable| &*variable.name).collect();
            this.line(&format!("return {}", names.join(", ")));
        });
        self.block("for round = 1, 3 do", "end", |this| {
            if may_yield {
                this.line("local thread = coroutine.create(main)");
                this.line("repeat note_all(coroutine.resume(thread, round, 2, 0.5)) until coroutine.status(thread) == 'dead'");
            } else {
                this.line("note_all(pcall(main, round, 2, round > 2 and 0.5 or 4))");
            }
            this.line("note_all(#list, list[1], list[5], list[#list])");
        });
    }
}
