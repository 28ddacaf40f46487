use std::path::PathBuf;
use std::process::{Command, Output};

pub const TOOL: &str = env!("CARGO_BIN_EXE_lebwohl");

/// An empty folder to run the tool in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(TOOL);
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    /// The standard output of a call that must succeed, and say nothing else.
    #[track_caller]
    pub fn output(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success() && stderr.is_empty(), "{arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// The standard output and the warnings of a call that must succeed. Each warning must be in the output or in c.csv too.
    #[track_caller]
    pub fn warned(&self, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [output, warnings] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let files = std::fs::read_to_string(self.path("c.csv")).unwrap_or_default() + &output;
        let is_repeated =
            |line: &str| line.starts_with("lebwohl: warning: ") && files.contains(&format!("# {line}\n"));
        assert!(status.success() && warnings.lines().all(is_repeated), "{arguments}: {warnings}");
        (output, warnings)
    }

    /// The standard output of a call that must succeed, and may be too short for its errors.
    #[track_caller]
    pub fn brief(&self, arguments: &str) -> String {
        self.warned(arguments).0
    }

    /// The notes and warnings of a call that must succeed.
    #[track_caller]
    pub fn said(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "{arguments}: {message}");
        message
    }

    /// Checks that a call fails with one line that holds all of `causes`.
    #[track_caller]
    pub fn assert_refused(&self, arguments: &str, causes: &[&str]) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(matches!(status.code(), Some(1 | 2)) && stdout.is_empty(), "{arguments}: {status}");
        assert!(
            message.lines().count() == 1 && causes.iter().all(|cause| message.contains(cause)),
            "{causes:?} not in: {message}"
        );
    }
}

/// The numbers under `name` in a CSV file, in the rows that start with `prefix`.
pub fn column(csv: &str, prefix: &str, name: &str) -> Vec<f64> {
    let mut rows = csv.lines().filter(|line| !line.starts_with('#'));
    let index = rows.next().unwrap().split(',').position(|heading| heading == name).unwrap();
    rows.filter(|row| row.starts_with(prefix))
        .map(|row| row.split(',').nth(index).unwrap().parse().unwrap())
        .collect()
}

/// The numbers that follow `label` on its line.
pub fn numbers_after(text: &str, label: &str) -> Vec<f64> {
    let rest = text.split_once(label).unwrap().1.lines().next().unwrap();
    rest.split([' ', ',']).filter_map(|word| word.parse().ok()).collect()
}

#[track_caller]
pub fn wait_until(has_come: impl Fn() -> bool) {
    let begun = std::time::Instant::now();
    while !has_come() {
        assert!(begun.elapsed().as_secs() < 300, "it has not come");
        std::thread::sleep(std::time::Duration::from_micros(300));
    }
}

pub fn data_file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
