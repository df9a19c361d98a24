//! `lcdfs install`.

use std::io;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::{Generator, Shell};

use super::{Failure, Outcome, fstab, print};
use crate::service::tree::{File, LOCAL, Tree};

pub fn command() -> Command {
    let folder = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name("FOLDER").value_parser(value_parser!(PathBuf)).help(help)
    };
    Command::new("install")
        .about("Install this binary with its udev rule, unit and manual, where there is no package")
        .arg(folder("prefix", "Where they go [default: /usr/local]"))
        .arg(folder("root", "Only lay the files out below this folder, for a package"))
        .arg(Arg::new("undo").long("undo").action(ArgAction::SetTrue).help("Remove them; configuration stays"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let folder = |name: &str, default: &str| matches.get_one::<PathBuf>(name).cloned().unwrap_or(default.into());
    let help = help().map_err(|error| Failure::Other(format!("cannot make the manual: {error}")))?;
    let tree = Tree { root: folder("root", "/"), prefix: PathBuf::from("/").join(folder("prefix", LOCAL)), help };
    if matches.get_flag("undo") {
        return Ok(tree.uninstall()?);
    }
    tree.install()?;
    print(&format!("Installed in {}. Next: \"lcdfs probe\", then \"sudo lcdfs enable\".\n", tree.prefix.display()))
}

fn help() -> io::Result<Vec<File>> {
    let (mut command, mut files) = (super::command().bin_name("lcdfs").disable_help_subcommand(true), Vec::new());
    command.build();
    let commands = [&command].into_iter().chain(command.get_subcommands().filter(|it| !it.is_hide_set()));
    for (page, section) in commands.map(|it| (it.clone(), "1")).chain([(fstab::command(), "8")]) {
        let (page, mut text) = (clap_mangen::Man::new(page).section(section), Vec::new());
        page.render(&mut text)?;
        files.push((format!("share/man/man{section}/{}", page.get_filename()).into(), text));
    }
    for (shell, path) in [
        (Shell::Bash, "share/bash-completion/completions/lcdfs"),
        (Shell::Zsh, "share/zsh/site-functions/_lcdfs"),
        (Shell::Fish, "share/fish/vendor_completions.d/lcdfs.fish"),
    ] {
        let mut text = Vec::new();
        shell.try_generate(&command, &mut text)?;
        files.push((path.into(), text));
    }
    Ok(files)
}
