//! `lcdfs modules`.

use clap::Args;

use super::{Outcome, print};
use crate::config::profiles;

/// List the profiles that --module takes
#[derive(Args)]
pub struct Modules;

pub fn run() -> Outcome {
    let row =
        |[name, bus, size, address, about]: [&str; 5]| format!("{name:18} {bus:6} {size:7} {address:8} {about}\n");
    let mut table = row(["PROFILE", "BUS", "SIZE", "ADDRESS", "WHAT IT IS"]);
    for profile in profiles() {
        let bus = profile.link.bus_kind().to_string();
        let size = profile.size().unwrap_or_default();
        let address = profile.address().map_or(String::new(), |address| address.to_string());
        table += &row([&profile.name, &bus, &size, &address, &profile.about()]);
    }
    print(
        &(table
            + "\n--size (--resolution on a colour display) and --address override these. The OLEDs work on SPI too, with --pins.\n\
             A maker's board needs no other option. Part numbers, and names like lcd1602, work too.\n"),
    )
}
