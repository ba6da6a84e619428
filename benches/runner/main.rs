//! `make bench`: Perilune beside the reference and LuaJIT.
//!
//! Every program runs as a whole process in one C host, `benches/host.c`, linked against each
//! library. The engines take turns within each round, so that a machine that changes speed
//! treats them alike, and each engine's best round counts. `docs/performance.md` has the method.

#[path = "../../tests/support/mod.rs"]
mod support;

mod chart;
mod engine;
mod options;
mod probes;
mod program;
mod report;

use std::fs;
use std::process::ExitCode;
use std::time::Instant;

use engine::{Engines, Measurement};
use options::Options;
use program::Program;
use report::{Report, Row};

/// A program gets no further round once it has taken this long.
const SECONDS_PER_PROGRAM: f64 = 8.0;

fn main() -> ExitCode {
    match Options::parse(std::env::args().skip(1)).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => {
            eprintln!("bench: {problem}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<(), String> {
    let mut programs = Program::all(options.awfy.as_deref())?;
    programs.retain(|program| options.selects(program.group.key(), &program.name));
    let probes = probes::selected(options);
    if programs.is_empty() && probes.is_empty() {
        return Err("no program has such a name".into());
    }
    let engines = Engines::build(options)?;

    let mut report = Report::default();
    let mut failures = 0;
    for program in programs {
        match measure(&engines, &program, options.rounds) {
            Ok(results) => report.add(Row { program, results }),
            Err(problem) => {
                println!("{}: {problem}", program.name);
                failures += 1;
            }
        }
    }
    report.finish();
    let mut markdown = report.markdown();
    for probe in probes {
        let table = probe(&engines)?;
        println!("\n{table}");
        markdown += &table;
    }

    for (path, text) in [(&options.markdown, markdown), (&options.chart, chart::draw(&report))] {
        if let Some(path) = path {
            fs::write(path, text).map_err(|error| format!("{}: {error}", path.display()))?;
        }
    }
    if failures == 0 { Ok(()) } else { Err(format!("{failures} of the programs failed")) }
}

/// The best result of each engine that can run the program.
fn measure(engines: &Engines, program: &Program, rounds: u32) -> Result<report::Results, String> {
    let mut best = report::Results::default();
    let start = Instant::now();
    for _ in 0..rounds {
        for engine in engines.available().filter(|&engine| program.runs_on(engine)) {
            let run = engines.run(engine, &program.arguments)?.measurement;
            let slot = &mut best[engine as usize];
            *slot = Some(slot.map_or(run, |earlier: Measurement| earlier.best(run)));
        }
        if start.elapsed().as_secs_f64() > SECONDS_PER_PROGRAM {
            break;
        }
    }
    Ok(best)
}
