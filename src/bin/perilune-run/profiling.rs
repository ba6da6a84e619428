//! `--profile`. Each state of the program appends its samples to a file that is read afterwards.

use std::ffi::c_int;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::{self, Path};
use std::process::{self, Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};

use crate::profile::Profile;

static CHILD: AtomicI32 = AtomicI32::new(0);

/// Runs the command to its end, reports, and gives the command's status.
pub fn run(mut command: Command, path: &Path) -> Result<ExitCode, String> {
    let mut profile = Profile::create(path, command.get_args().chain([command.get_program()]))?;
    // The program may change its directory.
    let samples = path::absolute(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let samples = samples.with_added_extension(format!("{}.samples", process::id()));
    let file =
        File::create_new(&samples).map_err(|error| format!("{}: {error}", samples.display()))?;
    let status = wait_for(command.env("PERILUNE_PROFILE", &samples));
    let _ = fs::remove_file(&samples);
    let status = status?;
    BufReader::new(file).split(b'\n').map_while(Result::ok).for_each(|line| profile.add(&line));
    eprint!("{}", profile.finish()?);
    Ok(ExitCode::from(
        status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
    ))
}

/// Outlives the child, whichever of the two is told to end.
fn wait_for(command: &mut Command) -> Result<ExitStatus, String> {
    extern "C" fn pass_on(signal: c_int) {
        // SAFETY: this is async-signal-safe, and the handler is set only while the child is ours.
        unsafe { libc::kill(CHILD.load(Ordering::Relaxed), signal) };
    }
    let set_handler = |signal, handler| {
        // SAFETY: each handler below is valid.
        unsafe { libc::signal(signal, handler) };
    };
    let name = command.get_program().display().to_string();
    let mut child = command.spawn().map_err(|error| format!("{name}: {error}"))?;
    CHILD.store(child.id() as i32, Ordering::Relaxed);
    // A terminal sends Ctrl-C to the child as well.
    set_handler(libc::SIGINT, libc::SIG_IGN);
    set_handler(libc::SIGTERM, pass_on as extern "C" fn(c_int) as libc::sighandler_t);
    let status = child.wait();
    set_handler(libc::SIGTERM, libc::SIG_DFL);
    status.map_err(|error| format!("{name}: {error}"))
}
