//! Programs that use a mount as any other program could: through its documented files alone.

mod common;
pub mod dialog;
pub mod lcdproc;
pub mod menu;
pub mod run;
pub mod show;
pub mod watch;

pub use self::common::{ClientError, Mount, MountArgs, meter};
use self::common::{KEEP_SHOWING, Page, wait_for_input};

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::{Path, PathBuf};

    /// All else in the crate is the daemon's, or starts it.
    const SHARED: [&str; 6] = ["DEFAULT_MOUNTPOINT", "base", "clients", "decoder", "pixels", "text"];

    fn rust_files(path: &Path) -> Vec<PathBuf> {
        if path.is_dir() {
            return fs::read_dir(path).unwrap().flat_map(|entry| rust_files(&entry.unwrap().path())).collect();
        }
        if path.extension().is_some_and(|ending| ending == "rs") { vec![path.into()] } else { Vec::new() }
    }

    #[test]
    fn clients_import_nothing_of_the_daemon() {
        let files = rust_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/clients"));
        assert!(files.iter().any(|file| file.ends_with("show/sources/mod.rs")));
        for file in files {
            let source = fs::read_to_string(&file).unwrap();
            // In two parts, or this file would find itself.
            for path in source.split(concat!("crate", "::")).skip(1) {
                let name = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(SHARED.contains(&name), "{} imports {}", file.display(), path.lines().next().unwrap());
            }
        }
    }
}
