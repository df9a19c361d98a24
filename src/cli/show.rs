//! `lcdfs show`.

use std::path::PathBuf;

use clap::Args;

use super::{Outcome, print};
use crate::clients::MountArgs;
use crate::clients::show::{self, SYSTEM, TemplateOrigin};
use crate::text::printable;

const AFTER_HELP: &str = r#"A template is Jinja. A line is a row, and \t is a tab.
  Names     host, ip, cols, rows, uptime, cpu, memory, load,
            temperature, sensor("nvme"), time("%H:%M"), now(),
            disk("/"), memory_info.used .free .total, and
            likewise disk_info("/"), net("eth0").ip .rx .tx,
            file(PATH), run(COMMAND, every=10, check=true),
            follow(COMMAND)
  Filters   bar(WIDTH), spark(WIDTH), big, bytes, duration,
            from_json, and Jinja's own
  Methods   Python's usual ones, such as split, strip, ljust,
            format, get and items
  Settings  {% set every = 5 %}, and likewise priority,
            duration_ms, ttl_ms, overflow and cursor

Example: lcdfs show --text '{{ host }}\t{{ time("%H:%M") }}\nCPU {{ cpu | bar(12) }}'"#;

/// Show live pages from templates, or else the machine's name, address, clock and health
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Show {
    /// A template file, or a built-in one: system/host, system/clock, system/cpu, system/memory, or system for all four
    #[arg(value_name = "FILE")]
    templates: Vec<PathBuf>,
    /// A template given as text. May be repeated
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    text: Vec<String>,
    /// Print the templates' own text, to copy and change
    #[arg(long, conflicts_with = "once")]
    print: bool,
    /// Print the rows that fit of each page once, and show nothing
    #[arg(long)]
    once: bool,
    #[command(flatten)]
    mount: MountArgs,
}

impl Show {
    pub fn run(self) -> Outcome {
        let mut origins: Vec<TemplateOrigin> =
            self.templates.iter().flat_map(|word| TemplateOrigin::named(word)).collect();
        origins.extend(self.text.into_iter().map(TemplateOrigin::Argument));
        if origins.is_empty() {
            origins = TemplateOrigin::named(SYSTEM.as_ref());
        }
        let mount = self.mount.path();
        if self.print {
            let texts = origins.iter().map(TemplateOrigin::read).collect::<Result<Vec<_>, _>>()?;
            print(&texts.join("\n"))
        } else if self.once {
            let pages = show::render_once(&mount, &origins)?;
            let pages: Vec<String> = pages.iter().map(|rows| rows.iter().map(|row| line(row)).collect()).collect();
            print(&pages.join("\n"))
        } else {
            match show::run(&mount, &origins)? {}
        }
    }
}

/// A tab is layout, and any other control character is spelt out.
fn line(row: &str) -> String {
    row.split('\t').map(printable).collect::<Vec<_>>().join("\t") + "\n"
}
