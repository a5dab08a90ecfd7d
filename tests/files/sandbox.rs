//! A directory to run the binary in, and data to run it on.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const MIB: usize = 1 << 20;

const BINARY: &str = env!("CARGO_BIN_EXE_nibhuff");

/// Letters of uneven frequency, the same in every run.
pub fn text(size: usize) -> Vec<u8> {
    let mut state = 1u64;
    let letter = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        b"eeeeettaaoin sh\n"[(state >> 60) as usize]
    };
    (0..size).map(letter).collect()
}

/// One direction of the command, for tests of what holds for both.
pub struct Way {
    pub command: &'static str,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
}

pub fn both_ways(data: &[u8]) -> [Way; 2] {
    let file = nibhuff::compress(data);
    [
        Way { command: "compress", input: data.to_vec(), output: file.clone() },
        Way { command: "decompress", input: file, output: data.to_vec() },
    ]
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, bytes)| sandbox.write(name, bytes));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The data in a compressed file, according to the library.
    pub fn decoded(&self, name: impl AsRef<Path>) -> Vec<u8> {
        nibhuff::decompress(&self.read(name), usize::MAX).unwrap()
    }

    /// All that is not a directory, hidden or not, at any depth.
    pub fn names(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter();
        entries
            .map(Result::unwrap)
            .filter(|entry| !entry.file_type().is_dir())
            .map(|entry| entry.path().strip_prefix(self.0.path()).unwrap().display().to_string())
            .map(|name| name.replace(MAIN_SEPARATOR, "/"))
            .collect()
    }

    /// The binary, with the words of `arguments`.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Outcome {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        command.write_stdin(input).output().unwrap().into()
    }

    fn program(&self, name: &str) -> Command {
        #[cfg(unix)]
        pass_on_no_ignored_signal();
        let mut command = Command::new(name);
        command.current_dir(self.0.path()).env("TERM", "xterm");
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

#[cfg(unix)]
impl Sandbox {
    /// Runs `script`, in which `nibhuff` is the binary.
    pub fn shell(&self, script: &str) -> Outcome {
        let directory = Path::new(BINARY).parent().unwrap().display();
        let path = format!("{directory}:{}", std::env::var("PATH").unwrap());
        self.program("sh").args(["-ec", script]).env("PATH", path).output().unwrap().into()
    }

    /// As [`Sandbox::command`], but a new thread would need more stack than there are addresses.
    pub fn without_threads(&self, arguments: &str) -> Command {
        let mut command = self.command(arguments);
        command.env("RUST_MIN_STACK", (usize::MAX / 2).to_string());
        command
    }

    /// Waits until a running command has written part of its output, and returns where.
    pub fn unfinished_output(&self) -> PathBuf {
        for _ in 0..60_000 {
            let found = self.names().into_iter().find(|name| name.starts_with(".nibhuff-"));
            if let Some(path) = found.map(|name| self.path(name))
                && path.metadata().is_ok_and(|file| file.len() > 0)
            {
                return path;
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        panic!("no temporary file appeared");
    }
}

/// The tests may run under `nohup` or `&`. A child inherits an ignored signal, but not a handler.
#[cfg(unix)]
fn pass_on_no_ignored_signal() {
    use signal_hook::{consts, flag};
    use std::sync::{Arc, Once};

    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        flag::register(consts::SIGHUP, Arc::default()).unwrap();
        flag::register_conditional_default(consts::SIGINT, Arc::new(true.into())).unwrap();
    });
}

#[cfg(unix)]
pub fn send(signal: rustix::process::Signal, child: &std::process::Child) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}

#[must_use]
pub struct Outcome {
    pub status: std::process::ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self { status, stdout, stderr: String::from_utf8(stderr).unwrap() }
    }
}

impl Outcome {
    /// Checks for success without a word, and returns standard output.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!((self.status.code(), &*self.stderr), (Some(0), ""));
        self.stdout
    }

    /// Checks the exit status and a part of standard error, and returns standard output.
    #[track_caller]
    pub fn exits(self, code: i32, words: &str) -> Vec<u8> {
        assert_eq!(self.status.code(), Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(words), "no {words:?} in {:?}", self.stderr);
        self.stdout
    }
}
