//! Cuts a program down to the lines that keep it failing, going by its indentation.

use std::ops::Range;

fn depth(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The statement that starts at `start`: one line, or a block with its `else` and `end`.
fn statement(lines: &[&str], start: usize) -> Range<usize> {
    let continues = |line: &&&str| {
        let closes =
            ["end", "else", "until"].iter().any(|word| line.trim_start().starts_with(word));
        depth(line) > depth(lines[start]) || (depth(line) == depth(lines[start]) && closes)
    };
    start..start + 1 + lines[start + 1..].iter().take_while(continues).count()
}

/// Drops statements, and the frames around blocks, for as long as `fails` holds.
pub fn shrink(program: &str, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut lines: Vec<&str> = program.lines().collect();
    loop {
        let before = lines.len();
        for start in (0..before).rev() {
            let Range { end, .. } = statement(&lines, start);
            let (inner, rest) = (lines.get(start + 1..end - 1), lines.get(start + 1..end));
            let parts = [inner, rest].into_iter().flatten().filter(|part| !part.is_empty());
            let replacements = [&[][..]].into_iter().chain(parts);
            let smaller = replacements
                .map(|kept| [&lines[..start], kept, &lines[end..]].concat())
                .find(|candidate| fails(&candidate.join("\n")));
            lines = smaller.unwrap_or(lines);
        }
        if lines.len() == before {
            return lines.join("\n") + "\n";
        }
    }
}

#[test]
fn keeps_only_what_matters() {
    let program = "a()\nif x then\n  b()\n  culprit()\nend\ndo\n  c()\nend\n";
    let balanced = |text: &str| {
        text.matches("then").count() + text.matches("do").count() == text.matches("end").count()
    };
    assert_eq!(shrink(program, |text| text.contains("culprit") && balanced(text)), "  culprit()\n");
}
