//! The manual's examples, run as they stand.
//!
//! A `console` block runs in bash against a fresh 16x2 simulator, and must print what it shows. A block whose first
//! line is a comment with just a file name is saved under that name first.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Daemon;

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn page_paths() -> Vec<PathBuf> {
    let docs = fs::read_dir(project().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension() == Some("md".as_ref())).chain([project().join("README.md")]).collect()
}

/// The language and the text of each fenced block.
fn blocks() -> Vec<(String, String)> {
    let fenced = |page: String| page.split("\n```").skip(1).step_by(2).map(String::from).collect::<Vec<_>>();
    let split = |block: String| block.split_once('\n').map(|(language, text)| (language.into(), format!("{text}\n")));
    let pages = page_paths().into_iter().map(|path| fs::read_to_string(path).unwrap());
    pages.flat_map(fenced).filter_map(split).collect()
}

/// A mount, beside which lie the files that the manual prints.
pub fn with_files() -> Daemon {
    let lcd = Daemon::start("");
    for (_, text) in blocks() {
        let name = text.lines().next().and_then(comment);
        if let Some(name) = name.filter(|name| name.contains('.') && !name.contains([' ', '/'])) {
            fs::write(lcd.folder.path().join(name), text.replace("/mnt/lcd", "lcd")).unwrap();
        }
    }
    lcd
}

fn comment(line: &str) -> Option<&str> {
    let in_jinja = || line.strip_prefix("{# ")?.strip_suffix(" #}");
    line.strip_prefix("# ").or_else(|| line.strip_prefix("// ")).or_else(in_jinja)
}

fn needs_interpreter(transcript: &str) -> bool {
    transcript.contains("$ python3 ") || transcript.contains("$ node ")
}

/// Returns how many transcripts were run.
fn check_transcripts(chosen: impl Fn(&str) -> bool) -> usize {
    let check = |(_, text): (String, String)| {
        let (commands, expected): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with("$ "));
        let script: Vec<String> = commands.iter().map(|line| line[2..].replace("/mnt/lcd", "lcd")).collect();
        let printed =
            with_files().run("bash", &format!("set +e\nexport LCDFS_MOUNT=$PWD/lcd\n{}\ntrue", script.join("\n")));
        // A script's errors have a line number, which those of an interactive shell have not.
        let plain = |line: &str| match line.strip_prefix("bash: line ").and_then(|rest| rest.split_once(": ")) {
            Some((_, message)) => format!("bash: {message}"),
            None => line.trim_end().to_owned(),
        };
        assert_eq!(printed.lines().map(plain).collect::<Vec<_>>(), expected, "in\n{text}");
    };
    blocks().into_iter().filter(|(language, text)| language == "console" && chosen(text)).map(check).count()
}

#[test]
fn transcripts_print_what_they_show() {
    assert!(check_transcripts(|text| !needs_interpreter(text)) > 15);
}

#[test]
#[ignore = "needs python3 and node"]
fn so_do_those_in_python_and_node() {
    assert_eq!(check_transcripts(needs_interpreter), 2);
}

#[test]
fn the_picture_in_the_readme_is_what_lcdfs_makes() {
    let block = |piece: &str| blocks().into_iter().find(|(_, text)| text.contains(piece)).unwrap().1;
    let start = block("cargo run -- mount /tmp/lcd --bus sim ");
    let lcd = Daemon::start(start.split_once("--bus sim ").unwrap().1.split_once('#').unwrap().0);
    lcd.run("bash", &block("screen.png glass.png").replace("/tmp/lcd", "lcd"));
    let pixels = |path: &Path| {
        let mut reader = png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).map(|_| pixels).unwrap()
    };
    assert!(pixels(&lcd.folder.path().join("glass.png")) == pixels(&project().join("docs/glass.png")));
}

#[test]
fn every_file_of_a_mount_is_in_the_manual_and_the_help() {
    let lcd = Daemon::start("--module ssd1306 --size 8x1 --keys soft");
    let manual = fs::read_to_string(project().join("docs/files.md")).unwrap();
    let help = lcd.run("sh", "lcdfs --help");
    for name in lcd.run("sh", "mkdir lcd/pages/a; ls lcd; ls lcd/pages/a").lines() {
        assert!(manual.contains(&format!("`{name}")) && help.contains(&format!(" {name}")), "{name}");
    }
}

#[test]
fn the_help_begins_with_the_usual_options() {
    let help = Daemon::start("").run("sh", "lcdfs mount --help");
    let (_, options) = help.split_once("\nOptions:\n").unwrap();
    let first_group = options.lines().take_while(|line| !line.is_empty());
    let flags = first_group.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")));
    let usual = "--module --bus --address --pins --size --rotate --keys --config --daemon --help";
    assert_eq!(flags.collect::<Vec<_>>().join(" "), usual);
}

/// The anchors that GitHub gives the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("\n```").step_by(2);
    let headings = prose.flat_map(str::lines).filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphabetic() || c.is_ascii_digit() || c == '-' || c == '_').collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let mut checked_anchors = 0;
    let mut broken = Vec::new();
    for path in page_paths() {
        let page = fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        let pictures = page.split("<img src=\"").skip(1).filter_map(|rest| rest.split('"').next());
        for link in links.chain(pictures).filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|known| known == anchor);
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", path.display()));
            }
            checked_anchors += usize::from(!anchor.is_empty());
        }
    }
    assert_eq!(broken, [""; 0]);
    assert!(checked_anchors > 0);
}
