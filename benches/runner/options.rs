//! The runner's command line.

use std::path::PathBuf;

const USAGE: &str = "\
usage: make bench [LUA=5.4] [BENCH='OPTION... NAME...']
  NAME             only programs whose name or group contains NAME; the groups are kernels,
                   applications, costs, awfy and extensions
  --rounds N       runs of each program on each engine (3)
  --awfy DIR       add Are We Fast Yet, from its benchmarks/Lua directory
  --scale          add the group scale: collector_pause, many_states and growth
  --no-luajit      leave LuaJIT out
  --library FILE   measure this static library instead of making a release build
  --markdown FILE  write the tables
  --chart FILE     write the chart, as SVG";

#[derive(Default)]
pub struct Options {
    names: Vec<String>,
    pub rounds: u32,
    pub awfy: Option<PathBuf>,
    pub scale: bool,
    pub without_luajit: bool,
    pub library: Option<PathBuf>,
    pub markdown: Option<PathBuf>,
    pub chart: Option<PathBuf>,
}

impl Options {
    pub fn parse(mut words: impl Iterator<Item = String>) -> Result<Options, String> {
        let mut options = Options { rounds: 3, ..Options::default() };
        // Cargo appends `--bench`.
        let mut words = words.by_ref().filter(|word| word != "--bench");
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or(format!("{word} needs a value"));
            match word.as_str() {
                "--rounds" => {
                    let rounds = value()?.parse().ok().filter(|&rounds| rounds > 0);
                    options.rounds = rounds.ok_or("--rounds needs a positive number")?;
                }
                "--awfy" => options.awfy = Some(value()?.into()),
                "--scale" => options.scale = true,
                "--no-luajit" => options.without_luajit = true,
                "--library" => options.library = Some(value()?.into()),
                "--markdown" => options.markdown = Some(value()?.into()),
                "--chart" => options.chart = Some(value()?.into()),
                _ if word.starts_with('-') => return Err(format!("no option {word}\n{USAGE}")),
                _ => options.names.push(word),
            }
        }
        Ok(options)
    }

    pub fn selects(&self, group: &str, name: &str) -> bool {
        self.names.is_empty()
            || self.names.iter().any(|wanted| group.contains(wanted) || name.contains(wanted))
    }
}
