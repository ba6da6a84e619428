//! Child processes with captured output and a deadline.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// A child that runs this long is taken to hang.
const DEADLINE: Duration = Duration::from_secs(300);

/// How a process ended and what it wrote. Bytes that are not UTF-8 appear as `\xNN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The exit code, or 128 plus the number of the fatal signal.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The standard output of a process that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status == 0, "status {}\n{}{}", self.status, self.stdout, self.stderr);
        self.stdout
    }

    /// Fails, showing the lines that differ, unless both processes did the same.
    #[track_caller]
    pub fn assert_same_as(&self, expected: &Outcome) {
        let mut report = differences(&expected.stdout, &self.stdout);
        report += &differences(&expected.stderr, &self.stderr);
        let statuses = format!("status {}, expected {}", self.status, expected.status);
        assert!(self == expected, "outcomes differ ({statuses})\n{report}");
    }
}

fn differences(expected: &str, found: &str) -> String {
    fn lines(text: &str) -> impl Iterator<Item = &str> {
        text.lines().chain(std::iter::repeat("(nothing)"))
    }
    let count = expected.lines().count().max(found.lines().count());
    let pairs = lines(expected).zip(lines(found)).take(count).enumerate();
    pairs
        .filter(|(_, (expected, found))| expected != found)
        .take(12)
        .map(|(index, (expected, found))| {
            format!("line {}\n  expected: {expected}\n     found: {found}\n", index + 1)
        })
        .collect()
}

/// Runs a [`Command`] to its end.
pub trait Run {
    fn run_with_input(&mut self, input: &[u8]) -> Outcome;

    fn run(&mut self) -> Outcome {
        self.run_with_input(b"")
    }
}

impl Run for Command {
    fn run_with_input(&mut self, input: &[u8]) -> Outcome {
        self.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = self.spawn().unwrap_or_else(|error| panic!("{self:?}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
        thread::scope(|scope| {
            // The child is free to end without reading its input.
            scope.spawn(move || stdin.write_all(input).ok());
            let stdout = scope.spawn(|| read_text(stdout));
            let stderr = scope.spawn(|| read_text(stderr));
            let status = wait(&mut child).unwrap_or_else(|| panic!("{self:?} hangs"));
            Outcome {
                status: status.code().unwrap_or_else(|| 128 + status.signal().unwrap()),
                stdout: stdout.join().unwrap(),
                stderr: stderr.join().unwrap(),
            }
        })
    }
}

/// Waits for the child, or ends it at the deadline.
fn wait(child: &mut Child) -> Option<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < DEADLINE {
        if let Some(status) = child.try_wait().unwrap() {
            return Some(status);
        }
        let pause = start.elapsed() / 8;
        thread::sleep(pause.clamp(Duration::from_micros(500), Duration::from_millis(50)));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    None
}

fn read_text(mut source: impl Read) -> String {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).unwrap();
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}
