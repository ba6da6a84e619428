//! Measurements that are not one program's time. Each gives a Markdown table.

use crate::engine::{Engine, Engines, Output};
use crate::options::Options;
use crate::report::markdown_table;
use crate::support::project;

pub type Probe = fn(&Engines) -> Result<String, String>;

pub fn selected(options: &Options) -> Vec<Probe> {
    let probes: [(bool, Probe); 4] = [
        (options.selects("extensions", "catch enum"), extensions),
        (options.scale && options.selects("scale", "collector_pause"), collector_pause),
        (options.scale && options.selects("scale", "many_states"), many_states),
        (options.scale && options.selects("scale", "growth"), growth),
    ];
    probes.into_iter().filter_map(|(wanted, probe)| wanted.then_some(probe)).collect()
}

fn run(engines: &Engines, engine: Engine, name: &str) -> Result<Output, String> {
    engines.run(engine, &[project(format!("benches/probes/{name}.lua")).into()])
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// The tab-separated figures that a probe printed, to one decimal place.
fn figures(line: &str) -> impl Iterator<Item = String> {
    let round = |cell: &str| cell.parse().map_or(cell.to_owned(), |n: f64| format!("{n:.1}"));
    line.trim_end().split('\t').map(round)
}

fn extensions(engines: &Engines) -> Result<String, String> {
    let mut lines = vec![row(["Engine", "Pair", "Extension, ns", "Plain Lua, ns"])];
    for engine in [Engine::Jit, Engine::Interpreter] {
        for line in run(engines, engine, "extensions")?.text.lines() {
            lines.push([engine.name().to_owned()].into_iter().chain(figures(line)).collect());
        }
    }
    Ok(markdown_table("The Lus extensions", &lines))
}

fn collector_pause(engines: &Engines) -> Result<String, String> {
    let mut lines = vec![row(["Engine", "Longest pause, ms", "Live heap, MB"])];
    for engine in [Engine::Reference, Engine::Jit] {
        let text = run(engines, engine, "collector_pause")?.text;
        lines.push([engine.name().to_owned()].into_iter().chain(figures(&text)).collect());
    }
    Ok(markdown_table("The incremental collector with a large heap", &lines))
}

fn many_states(engines: &Engines) -> Result<String, String> {
    const STATES: f64 = 10_000.0;
    let mut lines = vec![row(["Engine", "Resident KB per state", "Processor seconds"])];
    for engine in [Engine::Reference, Engine::Jit] {
        let measured = run(engines, engine, "many_states")?.measurement;
        let memory = format!("{:.1}", measured.kilobytes / STATES);
        lines.push(row([engine.name(), &memory, &format!("{:.2}", measured.seconds)]));
    }
    Ok(markdown_table("10,000 states on eight threads", &lines))
}

fn growth(engines: &Engines) -> Result<String, String> {
    let script = project("benches/probes/growth.lua");
    let mut lines =
        vec![row(["Workload", "Time", "Memory", "Seconds", "Ref. time", "Ref. memory", "Ref. s"])];
    for name in run(engines, Engine::Reference, "growth")?.text.lines() {
        let mut cells = vec![name.to_owned()];
        for engine in [Engine::Jit, Engine::Reference] {
            let at = |scale: &str| {
                let output = engines.run(engine, &[(&script).into(), name.into(), scale.into()])?;
                let seconds: f64 = output.text.trim().parse().map_err(|_| output.text.clone())?;
                Ok::<_, String>((seconds, output.measurement.kilobytes))
            };
            let (small, large) = (at("1")?, at("10")?);
            cells
                .extend([large.0 / small.0, large.1 / small.1].map(|ratio| format!("{ratio:.1}×")));
            cells.push(format!("{:.2}", large.0));
        }
        lines.push(cells);
    }
    Ok(markdown_table("Growth from one to ten times the size", &lines))
}
