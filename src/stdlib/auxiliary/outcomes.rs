//! The results by which functions report on files and commands.

use crate::heap::Value;
use crate::parts;
use crate::system::Errno;
use crate::system::process::Ending;
use crate::vm::{Result, State};
use std::ffi::{CStr, c_int};

impl State {
    /// Pushes `true`, or else what [`State::push_file_failure`] does. Gives the number of values.
    pub fn push_file_outcome(
        &self,
        outcome: std::result::Result<(), Errno>,
        path: Option<&CStr>,
    ) -> Result<usize> {
        match outcome {
            Ok(()) => self.give(true),
            Err(error) => self.push_file_failure(error, path),
        }
    }

    /// Pushes nil, a message and the error number. Gives the number of values.
    #[cold]
    pub fn push_file_failure(&self, error: Errno, path: Option<&CStr>) -> Result<usize> {
        let mut space = [0; 256];
        let reason = if error.0 == 0 { b"(no extra info)" } else { error.describe(&mut space) };
        self.push(Value::NIL);
        match path {
            Some(path) => self.push_message(parts![path, ": ", reason])?,
            None => self.push_string(reason)?,
        };
        self.push(i64::from(error.0));
        Ok(3)
    }

    /// Pushes how a command ended, from the wait status that `system` or `pclose` has just given.
    /// Gives the number of values.
    pub fn push_command_outcome(&self, status: c_int) -> Result<usize> {
        let error = Errno::last();
        if status != 0 && error.0 != 0 {
            return self.push_file_failure(error, None);
        }
        let (how, code) = match Ending::from_wait_status(status) {
            Ending::Exit(code) => ("exit", code),
            Ending::Signal(signal) => ("signal", signal),
        };
        self.push((code == 0).then_some(true));
        self.push_string(how)?;
        self.push(i64::from(code));
        Ok(3)
    }
}
