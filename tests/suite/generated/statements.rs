//! Statements. Whatever bounds a loop is on its first line, so that shrinking cannot free it.

use super::program::{Context, Generator, Kind, Variable};

pub type Statement = fn(&mut Generator);

pub const STATEMENTS: [Statement; 23] = [
    Generator::local,
    Generator::local,
    Generator::swap,
    Generator::observation,
    Generator::branch,
    Generator::branch,
    Generator::numeric_loop,
    Generator::other_loop,
    Generator::generic_loop,
    Generator::field_store,
    Generator::field_store,
    Generator::list_store,
    Generator::map_store,
    Generator::link,
    Generator::bare_loop,
    Generator::call_statement,
    Generator::call_statement,
    Generator::closure,
    Generator::protected_call,
    Generator::coroutine,
    Generator::varargs,
    Generator::closing,
    Generator::inspection,
];

const MAX_NESTING: usize = 3;

impl Generator {
    pub fn statements(&mut self, count: usize) {
        for _ in 0..count {
            let index = self.random.usize(..self.repertoire.len());
            if self.context.blocks > MAX_NESTING {
                self.assignment();
            } else {
                self.repertoire[index](self);
            }
        }
    }

    fn some_statements(&mut self) {
        let count = self.random.usize(1..3);
        self.statements(count);
    }

    /// Writes one of the forms, filled in.
    pub fn emit(&mut self, forms: &[&str]) {
        let text = self.one_of(forms, 1);
        self.line(&text);
    }

    pub fn target(&mut self) -> Option<Variable> {
        let mut targets = self.variables.clone();
        targets.retain(|variable| variable.assignable);
        let last = targets.len().checked_sub(1)?;
        Some(targets.swap_remove(self.random.usize(..=last).max(self.random.usize(..=last))))
    }

    pub fn assignment(&mut self) {
        let Some(Variable { name, kind, .. }) = self.target() else { return };
        let depth = self.random.u32(1..4);
        let value = self.expression(kind, depth);
        if Kind::NUMERIC.contains(&kind) && self.chance(50) {
            let operator = self.pick(&["+", "+", "-", "*"]);
            self.line(&format!("{name} = {name} {operator} {value}"));
        } else {
            self.line(&format!("{name} = {value}"));
        }
    }

    pub fn local(&mut self) {
        let kind = if self.chance(60) { self.pick(&Kind::NUMERIC) } else { self.pick(&Kind::ALL) };
        let depth = if self.context.in_main_loop { 2 } else { 0 };
        let (name, value) = (self.fresh_name("v"), self.expression(kind, depth));
        self.line(&format!("local {name} = {value}"));
        self.declare(&name, kind, true);
    }

    fn swap(&mut self) {
        let (Some(a), Some(b)) = (self.target(), self.target()) else { return };
        let value = if a.kind == b.kind { b.name.clone() } else { self.expression(a.kind, 1) };
        let other = if a.kind == b.kind { a.name.clone() } else { self.expression(b.kind, 1) };
        self.line(&format!("{}, {} = {value}, {other}", a.name, b.name));
    }

    pub fn observation(&mut self) {
        self.emit(&["note($n)", "note($n)", "note($a)"]);
    }

    fn branch(&mut self) {
        let opening = self.fill("if $c then", 2);
        self.block(&opening, "", Self::some_statements);
        if self.chance(30) {
            let opening = self.fill("elseif $c then", 2);
            self.block(&opening, "", Self::some_statements);
        }
        if self.chance(50) {
            self.block("else", "", Self::some_statements);
        }
        self.line("end");
    }

    fn numeric_loop(&mut self) {
        let (range, kind) = self.pick(&[
            ("1, 3", Kind::Integer),
            ("1, $i % 4", Kind::Integer),
            ("$i % 4, 1, -1", Kind::Integer),
            ("0, 5, $i % 3 + 2", Kind::Integer),
            ("MAX - 2, MAX", Kind::Integer),
            ("1, 2.5", Kind::Integer),
            ("0.5, 1.5, 0.5", Kind::Float),
            ("$c and 1 or 1.0, 2", Kind::Number),
        ]);
        let name = self.fresh_name("j");
        let opening = self.fill(&format!("for {name} = {range} do"), 0);
        self.block(&opening, "end", |this| {
            this.declare(&name, kind, false);
            this.loop_body();
        });
    }

    fn other_loop(&mut self) {
        let n = self.fresh_name("n");
        let (opening, closing) = self.pick(&[
            (format!("do local {n} = 0 while {n} < 3 do {n} = {n} + 1"), "end end".to_owned()),
            (format!("do local {n} = 3 repeat {n} = {n} - 1"), format!("until {n} <= 0 end")),
        ]);
        self.block(&opening, &closing, |this| {
            this.some_statements();
            this.emit(&["if $c then break end"]);
        });
    }

    fn generic_loop(&mut self) {
        let (key, value) = (self.fresh_name("k"), self.fresh_name("e"));
        let iterator = self.pick(&[
            "ipairs(list)",
            "ipairs { $n, $n }",
            "pairs { $i + 0, $f + 0 }",
            "next, { $n + 0 }",
            "function(s, k) return k + 1, s end, $n, 0",
            "coroutine.wrap(function() for k = 1, 2 do coroutine.yield(k, k / 2) end end)",
        ]);
        let opening = format!("for {key}, {value} in {iterator} do if {key} > 3 then break end");
        let opening = self.fill(&opening, 0);
        self.block(&opening, "end", |this| {
            this.declare(&key, Kind::Integer, false);
            this.declare(&value, Kind::Number, true);
            this.loop_body();
        });
    }

    fn loop_body(&mut self) {
        match self.random.u32(..6) {
            0 => self.emit(&["if $c then break end"]),
            1 => {
                let label = self.fresh_name("skip");
                self.emit(&[&format!("if $c then goto {label} end")]);
                self.block("do", "end", Self::some_statements);
                return self.line(&format!("::{label}::"));
            }
            _ => {}
        }
        self.some_statements();
    }

    fn field_store(&mut self) {
        self.emit(&[
            "do local o = $o; o.x = $n end",
            "do local o = $o; o.x, o.y = o.y, o.x + $n end",
            "do local o = $o; o.$k = $n end",
            "do local o = $o; o.$k = $c and $n or nil end",
            "do local o = $o; o[keys[$i % 5 + 1]] = $n end",
            "rawset($o, 'z', $n)",
        ]);
    }

    fn list_store(&mut self) {
        self.emit(&[
            "list[$i % 8 + 1] = $n or 0",
            "list[2], list[7] = list[7], list[2]",
            "do local item = $n or 0; list[#list + 1] = item end",
            "if $c and #list > 8 then list[#list] = nil else table.insert(list, $n or 0) end",
            "if #list > 9 then note(table.remove(list)) else table.insert(list, 2, $n or 0) end",
            "if $c then list = { $i or 0, $f or 0, 3, 4, 5, 6, 7, $n or 0 } end",
        ]);
    }

    /// Stores of new objects in old ones, which need the collector's barrier.
    fn link(&mut self) {
        self.emit(&[
            "do local o = $o; o.link = { id = 7, x = $n, $s } end",
            "chain[$i % 4 + 1] = { id = 7, x = $n, link = chain[1].x }",
            "wide.link = $o",
            "wide.$k = $n",
            "wide[keys[$i % 5 + 1]] = $n",
            "list[$i % 8 + 1.0] = $n or 0",
            "setmetatable(chain[2] ~= operand and chain[2] or {}, { __index = { x = $n } })",
            "do local t = {}; t[1] = $s or 0; t[2] = $o or 0; t.x = $n; table.insert(t, t.x); note(t[3]) chain[3] = t end",
            "do local t = { x = $n }; if $c then t.y = $n end; note(t.y) t[$s] = 1; note(t.x) end",
        ]);
    }

    /// Loops with next to nothing in them.
    fn bare_loop(&mut self) {
        self.emit(&[
            "for _ in ('a b'):gmatch '%a' do end",
            "for word in ('a b'):gmatch '%a' do map[word] = $a end",
            "for _ in next, { 1, 2 }, nil, $c and setmetatable({ id = 6 }, Base) do end",
            "for _, code in utf8.codes 'ab' do note(code) end",
            "for _ = '1', 2 do end",
            "for _ = 1, $i % 3 do end",
            "do local n = 0 repeat n = n + 1 until operand < n + 9 or n > 2 end",
        ]);
    }

    fn map_store(&mut self) {
        self.emit(&[
            "map[$i % 16] = $a",
            "map[$i] = $n",
            "map[$s] = $a",
            "map[$i % 8 / 2] = $c and $n or nil",
            "do local n = 0 for _ in pairs(map) do n = n + 1 end note(n) if n > 20 then map = {} end end",
        ]);
    }

    fn call_statement(&mut self) {
        let call = self.call(1);
        let [first, second] = ["r", "r"].map(|prefix| self.fresh_name(prefix));
        match self.random.u32(..4) {
            0 => self.line(&format!("note_all({call})")),
            1 => self.line(&format!("do {call} end")),
            _ => {
                self.line(&format!("local {first}, {second} = {call}"));
                self.declare(&first, Kind::Number, true);
                self.declare(&second, Kind::Any, true);
            }
        }
    }

    /// A function that captures the variables in scope, and may outlive them as `callback`.
    fn closure(&mut self) {
        let name = self.fresh_name("c");
        self.block(&format!("local function {name}(a, b)"), "end", |this| {
            this.context = Context { blocks: MAX_NESTING, ..Context::default() };
            this.function_body(&["a", "b"], 1);
        });
        self.emit(&[&format!("note({name}($n, $n))")]);
        if self.context.in_main_loop {
            self.emit(&[&format!("if $c then note(callback(1, 2)) callback = {name} end")]);
        }
    }

    fn protected_call(&mut self) {
        let (opening, closing) = self.pick(&[
            ("note_all(pcall(function(...)", "end, $v))"),
            (
                "note_all(xpcall(function(...)",
                "end, function(e) tools.where(2) return e or 0 end, $v))",
            ),
        ]);
        let closing = self.fill(closing, 0);
        self.block(opening, &closing, |this| {
            this.context.has_varargs = true;
            this.some_statements();
            this.emit(&[
                "if $c then error($s) end",
                "if $c then error($o) end",
                "if $c then error('level two', 2) end",
                "assert($c, 'refused')",
                "note($a + $a)",
                "note($a < $a)",
                "note($n & $n)",
                "note($i // $i + $i % $i)",
                "note(($a).x)",
                "note(clip($a .. $a))",
                "map[$a] = 1",
                "note(math.floor($a))",
            ]);
            this.emit(&["return $v"]);
        });
    }

    fn coroutine(&mut self) {
        if self.context.may_yield {
            return self
                .emit(&["note(coroutine.yield($n))", "note_all(pcall(coroutine.yield, $v))"]);
        }
        let name = self.fresh_name("t");
        self.block(&format!("local {name} = coroutine.wrap(function(...)"), "end)", |this| {
            this.context.has_varargs = true;
            this.some_statements();
            this.emit(&["note(coroutine.yield($v))"]);
            this.some_statements();
        });
        self.emit(&[&format!("note_all({name}($v))")]);
        self.assignment();
        self.emit(&[&format!("if $c then {name}($a) end")]);
    }

    fn varargs(&mut self) {
        self.emit(&[
            "note_all($v)",
            "note(table.pack($v).n)",
            "note(({ $v })[2])",
            "do local a, b, c = $v; note(b) note(c) end",
            "note_all((function(a, ...) return select('#', ...), ... end)($v))",
        ]);
    }

    fn closing(&mut self) {
        self.block(
            "do local held <close> = setmetatable({ id = 6 }, Base)",
            "end",
            Self::some_statements,
        );
    }

    fn inspection(&mut self) {
        let Some(Variable { name, kind, .. }) = self.target() else { return };
        let (level, value) = (self.pick(&[1, 1, 2]), self.expression(kind, 1));
        self.emit(&[
            &format!("note(tools.peek({level}, '{name}'))"),
            &format!("tools.poke(1, '{name}', {value})"),
            &format!("tools.where({level})"),
        ]);
    }
}
