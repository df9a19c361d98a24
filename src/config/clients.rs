//! The clients that a configuration asks to have started with its display.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use super::{ConfigError, OptionKey, Options, values};

/// `lcdfs show` knows its built-in templates as these words, or below the first.
const SYSTEM: &str = "system";
const MUSIC: &str = "music";

#[derive(Debug, thiserror::Error)]
#[error("give true, false, or an address and a port to listen on, like 0.0.0.0:13666")]
struct BadAddress(#[source] std::net::AddrParseError);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lcdproc {
    Off,
    OnLoopback,
    At(SocketAddr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clients {
    /// The arguments of `lcdfs show`, with whole paths. With none it is not started.
    pub show: Vec<PathBuf>,
    pub lcdproc: Lcdproc,
    /// More arguments for `lcdfs lcdproc`.
    pub lcdproc_options: Vec<String>,
}

impl Clients {
    pub fn resolve(options: &Options) -> Result<Self, ConfigError> {
        let show = match options.switch(OptionKey::SHOW) {
            Ok(true) => vec![SYSTEM.into()],
            Ok(false) => Vec::new(),
            Err(_) => templates(options)?,
        };
        let words = options.raw(OptionKey::LCDPROC_OPTIONS).unwrap_or_default().split_whitespace();
        let lcdproc_options: Vec<String> = words.map(String::from).collect();
        let is_implied = !lcdproc_options.is_empty() && !options.is_given(OptionKey::LCDPROC);
        let lcdproc = match options.switch(OptionKey::LCDPROC) {
            _ if is_implied => Lcdproc::OnLoopback,
            Ok(true) => Lcdproc::OnLoopback,
            Ok(false) => Lcdproc::Off,
            Err(_) => {
                let address = options.get_with(OptionKey::LCDPROC, |text| text.parse().map_err(BadAddress))?;
                address.map_or(Lcdproc::Off, Lcdproc::At)
            }
        };
        Ok(Self { show, lcdproc, lcdproc_options })
    }
}

fn templates(options: &Options) -> Result<Vec<PathBuf>, ConfigError> {
    let folder = options.folder(OptionKey::SHOW);
    let template = |word: &str| {
        if word == MUSIC || (Path::new(word).starts_with(SYSTEM) && !word.contains('.')) {
            return Ok(word.into());
        }
        values::path(word, &folder).map_err(|cause| options.refuse(OptionKey::SHOW, cause))
    };
    options.list(OptionKey::SHOW).into_iter().map(template).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clients(toml: &str) -> Result<Clients, ConfigError> {
        Clients::resolve(&Options::parse(toml, Path::new("/etc/lcdfs/lcd.toml"))?)
    }

    #[test]
    fn show_is_a_switch_a_template_or_a_list_whose_paths_start_at_the_file() {
        for (toml, templates) in [
            ("", &[][..]),
            ("show = false", &[]),
            ("show = []", &[]),
            ("show = true", &["system"]),
            ("show = 'system'", &["system"]),
            ("show = ['music', 'music.j2']", &["music", "/etc/lcdfs/music.j2"]),
            ("show = ['system/host', 'system.j2', '/srv/b']", &["system/host", "/etc/lcdfs/system.j2", "/srv/b"]),
        ] {
            assert_eq!(clients(toml).unwrap().show, templates.iter().map(PathBuf::from).collect::<Vec<_>>(), "{toml}");
        }
    }

    #[test]
    fn lcdproc_options_are_words_or_a_list_and_start_the_server_unless_it_is_switched_off() {
        for value in ["'--a  b --c'", "['--a', 'b', '--c']", "['--a b', '--c']"] {
            let found = clients(&format!("lcdproc-options = {value}")).unwrap();
            assert_eq!((found.lcdproc, found.lcdproc_options.join("|")), (Lcdproc::OnLoopback, "--a|b|--c".into()));
        }
        assert_eq!(clients("lcdproc = false\nlcdproc-options = '--a'").unwrap().lcdproc, Lcdproc::Off);
    }

    #[test]
    fn lcdproc_is_off_unless_it_is_switched_on_or_given_an_address() {
        let lcdproc = |toml| clients(toml).map(|clients| clients.lcdproc);
        assert_eq!(lcdproc("").unwrap(), Lcdproc::Off);
        assert_eq!(lcdproc("lcdproc = true").unwrap(), Lcdproc::OnLoopback);
        assert_eq!(lcdproc("lcdproc = '[::]:1'").unwrap(), Lcdproc::At("[::]:1".parse().unwrap()));
        assert!(lcdproc("lcdproc = 13666").unwrap_err().to_string().contains("lcd.toml:1: lcdproc = \"13666\": give"));
    }
}
