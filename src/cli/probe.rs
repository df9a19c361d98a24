//! `lcdfs probe`.

use clap::{Arg, ArgMatches, Command};

use super::{Failure, Outcome, print};
use crate::bus::kernel::{self, Presence};
use crate::bus::{BusError, BusKind, BusName, Node};
use crate::config::{ConfigError, guess};
use crate::text::printable;

pub fn command() -> Command {
    Command::new("probe")
        .about("List the buses and what answers on them, writing no data to any device")
        .arg(Arg::new("BUS").help("Look at this bus alone"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let all: Vec<Node> = BusKind::ALL.into_iter().flat_map(kernel::nodes).collect();
    let chosen = matches.get_one::<String>("BUS").map(|name| choose(name)).transpose()?;
    let (mut suggested, mut failed) = (false, false);
    for node in all.iter().filter(|node| chosen.as_ref().is_none_or(|path| *path == node.path)) {
        let path = node.path.display().to_string();
        print(&format!("{path}  {}, by name: \"{}\"\n", node.kind, printable(&node.stable_name(&all).to_string())))?;
        let lines = match node.kind {
            BusKind::Spi => {
                vec![format!("SPI cannot be asked. To try: lcdfs mount --module mc21605g12w --bus {path} --pins rs=25")]
            }
            BusKind::Gpio => vec![format!(
                "GPIO cannot be asked. To try: lcdfs mount --module hd44780 --bus {path} --pins rs=25,e=24,d4=23,d5=17,d6=27,d7=22"
            )],
            BusKind::I2c => match kernel::scan(&node.path) {
                Ok(found) if found.is_empty() => vec!["nothing answers".into()],
                Ok(found) => {
                    let free: Vec<_> = found.iter().filter(|it| it.1 == Presence::Answers).map(|it| it.0).collect();
                    let describe = |&(address, presence): &_| {
                        let (what, modules) = if presence == Presence::Taken {
                            ("in use by a kernel driver", vec![])
                        } else {
                            guess(address, &free)
                        };
                        suggested |= !modules.is_empty();
                        let command = |module: &str| {
                            format!("      lcdfs mount --module {module} --bus {path} --address {address}")
                        };
                        [format!("{address}  {what}")]
                            .into_iter()
                            .chain(modules.into_iter().map(command))
                            .collect::<Vec<_>>()
                    };
                    found.iter().flat_map(describe).collect()
                }
                Err(error) => {
                    failed = true;
                    vec![error.to_string()]
                }
            },
        };
        lines.iter().try_for_each(|line| print(&format!("  {line}\n")))?;
    }
    if suggested {
        print(
            "\nThe likeliest command comes first. Add --size unless it is 16x2; \"lcdfs test\" takes the same options.\n",
        )?;
    } else if all.iter().all(|node| node.kind != BusKind::I2c) {
        print(&format!(
            "There is no I2C bus; {}.\nWith no display at hand: lcdfs mount /tmp/lcd --bus sim\n",
            BusKind::I2c.how_to_enable()
        ))?;
    } else if !failed
        && all.iter().any(|node| node.kind == BusKind::I2c && chosen.as_ref().is_none_or(|path| *path == node.path))
    {
        print(NOTHING)?;
    }
    if failed && !suggested { Err(Failure::Quiet(1)) } else { Ok(()) }
}

const NOTHING: &str =
    "\nNo display answers. Check that it has power and shares ground, that SDA and SCL are not swapped and have
pull-ups, and that a 5 V module on a 3.3 V host has its level shifter.\n";

fn choose(name: &str) -> Result<std::path::PathBuf, Failure> {
    let bus: BusName = name.parse().map_err(|why| ConfigError(format!("{name:?}: {why}")))?;
    let [i2c, others @ ..] = BusKind::ALL.map(|kind| kernel::locate(kind, &bus));
    Ok(i2c.or_else(|error: BusError| others.into_iter().flatten().next().ok_or(error))?)
}
