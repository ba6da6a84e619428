//! Debian's own binaries, which were built for its Lua 5.4, run on Perilune unmodified.
//!
//! Each job runs twice, as it is and under `perilune-run`, and both runs must do the same.

use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use crate::support::{
    Outcome, Program, Run, cache, files_in, lock, perilune_run, project, scratch, shared_library,
};

/// A host on Debian's shared library. Its `lua5.4` would not do, being linked statically.
static HOST: LazyLock<PathBuf> = LazyLock::new(|| {
    let host = Program::new("c-tests/hosts/run-script.c");
    host.linked(Path::new("/usr/include/lua5.4"), "debian", &["-llua5.4"])
});

fn on_debian(program: &OsStr) -> Command {
    Command::new(program)
}

fn on_perilune(program: &OsStr) -> Command {
    let mut command = Command::new(perilune_run());
    command.arg(program);
    command
}

/// Runs a job on both libraries, and returns what it did on Debian's once they agree.
fn compare(program: impl AsRef<OsStr>, job: impl Fn(&mut Command) -> Outcome) -> Outcome {
    let [expected, found] = [on_debian, on_perilune].map(|on| job(&mut on(program.as_ref())));
    found.assert_same_as(&expected);
    expected
}

fn in_programs(command: &mut Command) -> &mut Command {
    command.current_dir(project("tests/debian/programs"))
}

/// Without this, the other tests could be comparing Debian's library with itself.
#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn the_library_is_replaced() {
    let code = "io.write(io.open('/proc/self/maps'):read 'a')";
    let [before, after] =
        [on_debian, on_perilune].map(|on| on(HOST.as_ref()).args(["-e", code]).run().success());
    let ours = shared_library().to_str().unwrap();
    assert!(before.contains("liblua5.4.so.0.0.0") && !before.contains(ours));
    assert!(!after.contains("liblua5.4.so.0.0.0") && after.contains(ours));
}

macro_rules! modules {
    ($($name:ident)*) => {$(
        #[test]
        #[ignore = "needs Debian's packages; `make test` runs it"]
        fn $name() {
            let script = project(concat!("tests/debian/modules/", stringify!($name), ".lua"));
            let script = fs::read(script).unwrap();
            let directory = concat!("debian/", stringify!($name));
            let outcome = compare(&*HOST, |host| {
                host.arg("-").current_dir(scratch(directory)).run_with_input(&script)
            });
            assert!(outcome.success().lines().count() > 5);
        }
    )*};
}

modules!(cjson cqueues expat filesystem lpeg luv openssl socket sqlite3);

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn busted() {
    let arguments = ["/usr/bin/busted", "--output=TAP", "queue_spec.lua"];
    let outcome = compare(&*HOST, |host| in_programs(host).args(arguments).run());
    assert_eq!(outcome.stdout.lines().filter(|line| line.starts_with("ok ")).count(), 5);
    assert_eq!(outcome.stdout.lines().filter(|line| line.starts_with("not ok ")).count(), 2);
}

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn luacheck() {
    let penlight = files_in(Path::new("/usr/share/lua/5.4/pl"), "lua");
    let outcome = compare(&*HOST, |host| {
        // Debian files luacheck under 5.1 only.
        host.env("LUA_PATH", ";;/usr/share/lua/5.1/?.lua;/usr/share/lua/5.1/?/init.lua");
        host.args(["/usr/bin/luacheck", "--no-color", "--no-config"]).args(&penlight).run()
    });
    assert!(outcome.stdout.contains(&format!("0 errors in {} files", penlight.len())));
}

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn gnuplot() {
    let outcome = compare("gnuplot", |gnuplot| {
        let mut outcome = in_programs(gnuplot).arg("plot.gnuplot").run();
        // Comments hold the time of day.
        let lines = outcome.stdout.split_inclusive('\n');
        outcome.stdout = lines.filter(|line| !line.starts_with("%%")).collect();
        outcome
    });
    assert!(outcome.stderr.contains("unknown option `no_such_option'"));
    assert_eq!(outcome.success().matches("\\end{tikzpicture}").count(), 2);
}

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn gringo() {
    let queens = compare("clingo", |it| in_programs(it).args(["--outf=3", "queens.lp"]).run());
    assert!(queens.stdout.starts_with("40\t1357246 "));
    let squares = compare("gringo", |it| in_programs(it).args(["--text", "squares.lp"]).run());
    assert!(squares.stdout.contains("fact(square(40000))."));
    assert!(squares.stderr.contains("attempt to concatenate a table value"));
}

/// lighttpd's files, unpacked instead of installed so that no service starts.
fn unpack_lighttpd() -> PathBuf {
    let directory = cache("lighttpd");
    let _lock = lock(&directory);
    let root = directory.join("root");
    if !root.exists() {
        let (downloads, partial) = (scratch("lighttpd/downloads"), scratch("lighttpd/partial"));
        let mut download = Command::new("apt-get");
        download.args(["download", "lighttpd", "lighttpd-modules-lua"]);
        download.current_dir(&downloads).run().success();
        for package in files_in(&downloads, "deb") {
            Command::new("dpkg-deb").arg("--extract").arg(package).arg(&partial).run().success();
        }
        fs::rename(partial, &root).unwrap();
    }
    root
}

/// A lighttpd of our own, and one connection to it.
struct Server {
    process: Child,
    connection: BufReader<TcpStream>,
    log: PathBuf,
}

impl Server {
    fn start(on: fn(&OsStr) -> Command) -> Server {
        let root = unpack_lighttpd();
        let directory = scratch("lighttpd/site");
        // The server inherits its socket, so it can only ever listen where this test does.
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let connection = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        connection.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let script = project("tests/debian/programs/magnet.lua");
        let configuration = format!(
            "server.modules = (\"mod_magnet\")\n\
             server.bind = \"/dev/stdin\"\n\
             server.document-root = {directory:?}\n\
             server.max-keep-alive-requests = 20000\n\
             server.max-keep-alive-idle = 60\n\
             magnet.attract-raw-url-to = ({script:?})\n"
        );
        fs::write(directory.join("lighttpd.conf"), configuration).unwrap();
        let log = directory.join("log");
        let mut command = on(root.join("usr/sbin/lighttpd").as_ref());
        // With `-i` it ends by itself once idle, should this test be killed.
        command.args(["-D", "-i", "120", "-m"]).arg(root.join("usr/lib/lighttpd"));
        command.arg("-f").arg(directory.join("lighttpd.conf"));
        command.stdin(OwnedFd::from(listener)).stdout(Stdio::null());
        let process = command.stderr(fs::File::create(&log).unwrap()).spawn().unwrap();
        Server { process, connection: BufReader::new(connection), log }
    }

    /// The status line and the body of the answer to one request.
    fn request(&mut self, number: usize) -> String {
        let action = match number % 20 {
            7 => "raise",
            13 => "misuse",
            _ => "list",
        };
        let request =
            format!("GET /{action}?n={number} HTTP/1.1\r\nHost: test\r\nX-Echo: {number}\r\n\r\n");
        self.connection.get_mut().write_all(request.as_bytes()).unwrap();
        let lines = self.connection.by_ref().lines().map(Result::unwrap);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("Content-Length: "));
        let length = length.unwrap_or_else(|| panic!("no answer: {}", self.messages()));
        let mut answer = head[0].clone();
        self.connection.by_ref().take(length.parse().unwrap()).read_to_string(&mut answer).unwrap();
        answer
    }

    fn about(&self, topic: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{topic}", self.process.id())).unwrap()
    }

    fn private_kilobytes(&self) -> usize {
        let status = self.about("status");
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        line.trim_end_matches("kB").trim().parse().unwrap()
    }

    /// The log without its times.
    fn messages(&self) -> String {
        let log = fs::read_to_string(&self.log).unwrap();
        let lines = log.split_inclusive('\n');
        lines.map(|line| line.split_once(": (").map_or(line, |(_time, rest)| rest)).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn lighttpd() {
    let [(expected, _), (found, libraries)] = [on_debian, on_perilune].map(|on| {
        let mut server = Server::start(on);
        let mut answers: String = (0..3000).map(|number| server.request(number)).collect();
        let warm = server.private_kilobytes();
        answers.extend((3000..10_000).map(|number| server.request(number)));
        // A leak of 40 bytes a request would show.
        let finally = server.private_kilobytes();
        assert!(finally < warm + 256, "memory grew from {warm} to {finally} kB");
        (Outcome { status: 0, stdout: answers, stderr: server.messages() }, server.about("maps"))
    });
    assert!(libraries.contains(shared_library().to_str().unwrap()));
    assert_eq!(expected.stdout.matches("HTTP/1.1 200 OK").count(), 9000);
    assert_eq!(expected.stdout.matches("HTTP/1.1 500 ").count(), 1000);
    assert!(expected.stderr.contains("request 9987 is refused"));
    found.assert_same_as(&expected);
}
