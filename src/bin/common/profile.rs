//! A profile as `lua` and `perilune-run` present it: a file, and a table of the top functions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use inferno::flamegraph;
use inferno::flamegraph::color::{BasicPalette, Color, StrokeColor};

const TOP_FUNCTIONS: usize = 15;
const NO_SAMPLES: &str = "No samples: too little Lua code ran.";

pub struct Profile {
    path: PathBuf,
    file: File,
    /// Microseconds for each folded stack.
    stacks: BTreeMap<String, u64>,
}

impl Profile {
    /// Opens the file at once, so that a bad path is found before the run and not after it.
    /// It must be none of the `inputs`, and keeps what it holds until there are samples to write.
    pub fn create<'a>(
        path: &Path,
        mut inputs: impl Iterator<Item = &'a OsStr>,
    ) -> Result<Profile, String> {
        let identity = |path: &Path| {
            let file = fs::metadata(path).ok().filter(|file| file.is_file())?;
            Some((file.dev(), file.ino()))
        };
        let own = identity(path);
        if own.is_some() && inputs.any(|input| identity(input.as_ref()) == own) {
            return Err(format!("the profile would overwrite {}, an input", path.display()));
        }
        let file = File::options().append(true).create(true).open(path);
        let file = file.map_err(|error| cannot_write(path, &error))?;
        Ok(Profile { path: path.to_owned(), file, stacks: BTreeMap::new() })
    }

    /// Adds one line of folded stacks.
    pub fn add(&mut self, sample: &[u8]) {
        let sample = String::from_utf8_lossy(sample);
        if let Some((stack, weight)) = sample.trim_end().rsplit_once(' ')
            && let Ok(weight) = weight.parse::<u64>()
        {
            *self.stacks.entry(stack.to_owned()).or_default() += weight;
        }
    }

    /// Writes the file, and gives the table.
    pub fn finish(mut self) -> Result<String, String> {
        let is_occupied = self.file.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if is_occupied && self.stacks.is_empty() {
            return Ok(format!("{NO_SAMPLES} {} is left as it was.\n", self.path.display()));
        } else if is_occupied {
            self.file.set_len(0).map_err(|error| cannot_write(&self.path, &error))?;
        }
        self.name_the_anonymous();
        self.write().map_err(|error| cannot_write(&self.path, &error))?;
        Ok(self.table())
    }

    /// A function has no name after a tail call, but may have had one in another sample.
    fn name_the_anonymous(&mut self) {
        let stacks = std::mem::take(&mut self.stacks);
        let labels = stacks.keys().flat_map(|stack| stack.split(';'));
        let named: BTreeMap<&str, &str> = labels
            .filter(|label| !label.starts_with("? "))
            .filter_map(|label| Some((label.split_once(" (")?.1, label)))
            .collect();
        for (stack, weight) in &stacks {
            let labels = stack.split(';').map(|label| {
                label.strip_prefix("? (").and_then(|place| named.get(place)).map_or(label, |it| it)
            });
            *self.stacks.entry(labels.collect::<Vec<_>>().join(";")).or_default() += weight;
        }
    }

    fn write(&self) -> io::Result<()> {
        let mut lines: Vec<_> =
            self.stacks.iter().map(|(stack, time)| format!("{stack} {time}")).collect();
        let mut output = BufWriter::new(&self.file);
        if self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            if lines.is_empty() {
                lines.push("no samples 1".to_owned());
            }
            let mut options = flamegraph::Options::default();
            options.title = "Processor time in Lua".to_owned();
            options.count_name = "microseconds".to_owned();
            options.text_truncate_direction = flamegraph::TextTruncateDirection::Right;
            options.deterministic = true;
            options.colors = flamegraph::Palette::Basic(BasicPalette::Aqua);
            options.stroke_color = StrokeColor::Color(Color { r: 255, g: 255, b: 255 });
            flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut output)?;
        } else {
            lines.iter().try_for_each(|line| writeln!(output, "{line}"))?;
        }
        output.flush()
    }

    fn table(&self) -> String {
        let whole: u64 = self.stacks.values().sum();
        let mut table =
            format!("Profile of {:.3} s in {}\n", whole as f64 / 1e6, self.path.display());
        if whole == 0 {
            return table + NO_SAMPLES + "\n";
        }
        // For each function, the time in itself, and that with its callees.
        let mut functions = BTreeMap::<&str, (u64, u64)>::new();
        for (stack, time) in &self.stacks {
            functions.entry(stack.rsplit(';').next().unwrap_or(stack)).or_default().0 += time;
            for label in stack.split(';').collect::<BTreeSet<_>>() {
                functions.entry(label).or_default().1 += time;
            }
        }
        let mut functions: Vec<_> = functions.into_iter().collect();
        functions.sort_by_key(|&(_, times)| Reverse(times));
        table += "   self   total  function\n";
        for (label, times) in functions.into_iter().take(TOP_FUNCTIONS) {
            let [own, total] = [times.0, times.1].map(|time| 100.0 * time as f64 / whole as f64);
            let _ = writeln!(table, "{own:6.1}% {total:6.1}%  {label}");
        }
        table
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    let reason = error.to_string();
    format!("cannot write {}: {}", path.display(), reason.split(" (os error").next().unwrap_or(""))
}
