//! The prompt of `lua` at a terminal: editing, completion, history and Ctrl-C.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, ptr, thread};

use crate::standalone::lua;
use crate::support::scratch;

const CONTROL_A: &str = "\x01";
const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
const CONTROL_P: &str = "\x10";
const UP: &str = "\x1b[A";

/// The editor asks for bracketed paste once it is ready for keys.
const READY: &str = "\x1b[?2004h";

/// `lua` on a pseudo-terminal.
struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(home: &Path) -> Terminal {
        let (mut master, mut slave) = (0, 0);
        let mut size = libc::winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the name and the settings are optional, and the two descriptors are new.
        let (keyboard, device) = unsafe {
            let (name, settings) = (ptr::null_mut(), ptr::null_mut());
            assert_eq!(libc::openpty(&mut master, &mut slave, name, settings, &raw mut size), 0);
            (File::from_raw_fd(master), OwnedFd::from_raw_fd(slave))
        };
        let mut command = lua(&[]);
        command.env("HOME", home).env("TERM", "xterm");
        command
            .stdin(device.try_clone().unwrap())
            .stdout(device.try_clone().unwrap())
            .stderr(device);
        // SAFETY: both calls are async-signal-safe. They make this the child's own terminal.
        unsafe {
            command.pre_exec(|| {
                match libc::setsid() >= 0 && libc::ioctl(0, libc::TIOCSCTTY, 0) == 0 {
                    true => Ok(()),
                    false => Err(io::Error::last_os_error()),
                }
            });
        }
        let (sender, screen) = mpsc::channel();
        let mut output = keyboard.try_clone().unwrap();
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        let child = command.spawn().unwrap();
        let mut terminal = Terminal { child, keyboard, screen, unread: String::new() };
        terminal.expect("PUC-Rio").expect(READY);
        terminal
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Self {
        while !self.unread.contains(text) {
            let Ok(bytes) = self.screen.recv_timeout(Duration::from_secs(60)) else {
                panic!("expected {text:?} in {:?}", self.unread);
            };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
        self.unread = self.unread.split_once(text).unwrap().1.to_owned();
        self
    }

    /// Types a line, and waits for its answer and for the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, answer: &str) -> &mut Self {
        self.press(keys).press("\r").expect(answer).expect(READY)
    }

    fn leave(mut self) {
        self.press(CONTROL_D);
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn edits_lines_and_remembers_them() {
    let home = scratch("terminal/history");
    let mut terminal = Terminal::open(&home);
    terminal.enter(&format!("* 7{CONTROL_A}6 "), "42\r\n");
    terminal.enter("for i = 11, 11 do", "").expect(">> ");
    terminal.enter("print(i * i) end", "121\r\n");
    terminal.leave();

    let mut terminal = Terminal::open(&home);
    terminal.enter(UP, "121\r\n").enter(&CONTROL_P.repeat(2), "42\r\n");
    terminal.leave();
}

#[test]
fn completes_globals_fields_and_methods() {
    let mut terminal = Terminal::open(&scratch("terminal/completion"));
    terminal.enter("mat\t.maxi\t", "9223372036854775807");
    terminal.enter("word, trap = 'quiet', setmetatable({}, {__index = os.exit})", "");
    terminal.enter("'very '..word:up\t()", "very QUIET");
    terminal.enter("io.stdout:wri\t(3 * 37, '\\n')", "111\r\n");
    terminal.press("string.re\t\t").expect("rep").expect("reverse").press(CONTROL_C).expect(READY);
    terminal.press("trap.x.y\t").press(CONTROL_C).expect(READY);
    terminal.enter("word:len()", "5\r\n");
    terminal.leave();
}

#[test]
fn control_c_drops_an_entry_or_stops_it() {
    let mut terminal = Terminal::open(&scratch("terminal/interrupt"));
    terminal.enter("if true then", "").press("os.exit(3)").press(CONTROL_C).expect(READY);
    for _ in 0..2 {
        terminal.press("print(12 * 12) while true do end\r").expect("144\r\n");
        terminal.press(CONTROL_C).expect("interrupted!").expect(READY);
    }
    terminal.leave();
}
