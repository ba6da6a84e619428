//! Large and deep sources.
//!
//! Memory is compared at two sizes. Time is not measured, but the larger size would take many
//! minutes if any step were quadratic.

use std::thread;

use super::{load, translate};
use perilune::bytecode::{Source, Stopped};
use perilune::compiler::{Dialect, NESTING_LIMIT};
use perilune::memory::Allocator;

const SMALL: usize = 10_000;

/// Notes the most memory held whenever more text is asked for.
struct Gauge<'a> {
    text: &'a [u8],
    allocator: Allocator,
    peak: usize,
}

impl Source for Gauge<'_> {
    fn read(&mut self, window: &mut [u8], nesting: u32) -> Result<usize, Stopped> {
        self.peak = self.peak.max(self.allocator.memory().held());
        self.text.read(window, nesting)
    }
}

/// `shape`, with each `<...>` repeated `count` times and each `#` in it counting them.
fn expand(shape: &str, count: usize) -> String {
    let repeat = |part: &str| (0..count).map(|n| part.replace('#', &n.to_string())).collect();
    let parts = shape.split(['<', '>']).enumerate();
    parts.map(|(index, part)| if index % 2 == 1 { repeat(part) } else { part.to_owned() }).collect()
}

#[test]
fn memory_grows_linearly() {
    let shapes = [
        "return { <#.5, 'k#', #000000, > }",
        "return { <k# = 'v', > }",
        // Integers that agree in all their low bits.
        "return { <0x#0000000000, > }",
        "<::l#:: f() >",
        "<goto l# > <::l#:: f() >",
        "<do goto done end > ::done::",
        "while x do <if y then break end > end",
        "if x then <elseif x == # then f() > end",
        "return x <and x >",
        "return x <or x.k# >",
        "<do local a# = # end >",
        "<f(function() return # end) >",
        "return enum first <, m# > end",
        "x = enum first <, m# > end",
        "return t<?.k>",
        "return '<text#>', [[<text#\n>]]",
    ];
    for shape in shapes {
        let [small, large] = [SMALL, 10 * SMALL].map(|count| {
            let (text, allocator) = (expand(shape, count), Allocator::system());
            let mut gauge = Gauge { text: text.as_bytes(), allocator, peak: 0 };
            load(allocator, &mut gauge, "=s", Dialect::Mixed).expect(shape);
            gauge.peak
        });
        // Buffers double, so either figure may be up to twice what is needed.
        assert!(large < 20 * small, "{shape}: {small} bytes, then {large}");
    }
}

#[test]
fn a_function_with_too_many_functions_is_refused() {
    let text = expand("<f(function() end) >", 1 << 17);
    let message = translate(text.as_bytes(), "=s", Dialect::Lua).unwrap_err();
    assert_eq!(message, "too many functions (limit is 131071)");
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    // What opens a level, what stands innermost, what closes a level, and its cost in depth.
    let shapes = [
        ("(", "1", ")", 1),
        ("{", "1", "}", 1),
        ("{ k = ", "1", "}", 1),
        ("f(", "1", ")", 1),
        ("t?[", "1", "]", 1),
        ("not ", "1", "", 1),
        ("a .. ", "a", "", 1),
        ("catch ", "1", "", 1),
        ("function() return ", "1", " end", 2),
        ("function() if a, b from ", "t", " then end end", 2),
        ("function() for k in f do a, b = ", "1", " end end", 4),
    ];
    let check = move || {
        for (opening, core, closing, cost) in shapes {
            let nest =
                |depth| format!("return {}{core}{}", opening.repeat(depth), closing.repeat(depth));
            let deepest = (NESTING_LIMIT as usize - 3) / cost;
            let chunk = translate(nest(deepest).as_bytes(), "=s", Dialect::Lus).expect(opening);
            translate(&chunk, "=s", Dialect::Lus).expect(opening);
            for depth in [deepest + 1, 100_000] {
                let message = translate(nest(depth).as_bytes(), "=s", Dialect::Lus).unwrap_err();
                assert_eq!(message, "C stack overflow", "{opening}");
            }
        }
    };
    thread::Builder::new().stack_size(512 << 10).spawn(check).unwrap().join().unwrap();
}
