//! Results as ratios to the reference: on the terminal as they arrive, and as Markdown.

use crate::engine::{Engine, Measurement};
use crate::program::{Group, Program};

/// The best measurement of each engine, indexed by [`Engine`].
pub type Results = [Option<Measurement>; 4];

pub struct Row {
    pub program: Program,
    pub results: Results,
}

impl Row {
    /// How many times faster `engine` is than `other`.
    pub fn speed_up(&self, engine: Engine, other: Engine) -> Option<f64> {
        Some(self.results[other as usize]?.seconds / self.results[engine as usize]?.seconds)
    }

    fn memory_ratio(&self, engine: Engine) -> Option<f64> {
        Some(self.results[engine as usize]?.kilobytes / self.reference()?.kilobytes)
    }

    fn reference(&self) -> Option<Measurement> {
        self.results[Engine::Reference as usize]
    }

    fn cells(&self) -> Vec<String> {
        let figures = COLUMNS.iter().map(|column| format_figure((column.figure)(self)));
        [self.program.name.clone()].into_iter().chain(figures).collect()
    }
}

struct Column {
    title: &'static str,
    figure: fn(&Row) -> Option<f64>,
}

const COLUMNS: [Column; 9] = [
    Column { title: "Ref. s", figure: |row| Some(row.reference()?.seconds) },
    Column { title: "Perilune", figure: |row| row.speed_up(Engine::Jit, Engine::Reference) },
    Column { title: "JIT off", figure: |row| row.speed_up(Engine::Interpreter, Engine::Reference) },
    Column { title: "LuaJIT", figure: |row| row.speed_up(Engine::LuaJit, Engine::Reference) },
    Column { title: "vs LuaJIT", figure: |row| row.speed_up(Engine::Jit, Engine::LuaJit) },
    Column { title: "Ref. MB", figure: |row| Some(row.reference()?.kilobytes / 1024.0) },
    Column { title: "Memory", figure: |row| row.memory_ratio(Engine::Jit) },
    Column { title: "Mem. off", figure: |row| row.memory_ratio(Engine::Interpreter) },
    Column { title: "Mem. LuaJIT", figure: |row| row.memory_ratio(Engine::LuaJit) },
];

fn format_figure(figure: Option<f64>) -> String {
    figure.map_or("-".into(), |figure| format!("{figure:.2}"))
}

pub fn geometric_mean(figures: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = figures.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

fn heading(first: &str) -> Vec<String> {
    [first].into_iter().chain(COLUMNS.iter().map(|column| column.title)).map(Into::into).collect()
}

fn means(label: &str, rows: &[Row]) -> Vec<String> {
    let mean = |column: &Column| geometric_mean(rows.iter().filter_map(column.figure));
    [label.to_owned()].into_iter().chain(COLUMNS.iter().map(mean).map(format_figure)).collect()
}

fn print_line(cells: &[String]) {
    let figures = cells[1..].iter().zip(&COLUMNS);
    let figures: String =
        figures.map(|(cell, column)| format!("  {cell:>0$}", column.title.len())).collect();
    println!("{:<22}{figures}", cells[0]);
}

/// A Markdown table under a heading; all columns but the first are figures.
pub fn markdown_table(title: &str, lines: &[Vec<String>]) -> String {
    let mut text = format!("### {title}\n\n");
    for (index, cells) in lines.iter().enumerate() {
        text += &format!("| {} |\n", cells.join(" | "));
        if index == 0 {
            text += &format!("|---|{}\n", "--:|".repeat(cells.len() - 1));
        }
    }
    text + "\n"
}

#[derive(Default)]
pub struct Report {
    rows: Vec<Row>,
}

impl Report {
    pub fn groups(&self) -> impl Iterator<Item = (Group, &[Row])> {
        let groups = self.rows.chunk_by(|a, b| a.program.group == b.program.group);
        groups.map(|rows| (rows[0].program.group, rows))
    }

    /// Prints the row and keeps it. Rows arrive group by group.
    pub fn add(&mut self, row: Row) {
        if self.rows.is_empty() {
            println!("Speed-ups over the reference; peak memory as a multiple of the reference's.");
        }
        if self.rows.last().is_none_or(|last| last.program.group != row.program.group) {
            self.finish();
            println!();
            print_line(&heading(row.program.group.title()));
        }
        print_line(&row.cells());
        self.rows.push(row);
    }

    /// Prints the means of the latest group.
    pub fn finish(&self) {
        if let Some((_, rows)) = self.groups().last() {
            print_line(&means("geometric mean", rows));
        }
    }

    pub fn markdown(&self) -> String {
        let table = |(group, rows): (Group, &[Row])| {
            let mut lines = vec![heading("Program")];
            lines.extend(rows.iter().map(Row::cells));
            lines.push(means("**Geometric mean**", rows));
            markdown_table(group.title(), &lines)
        };
        self.groups().map(table).collect()
    }
}
