//! `lcdfs show`.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};

use super::preview::{Preview, PreviewOptions};
use super::{Failure, Outcome, print};
use crate::clients::MountArgs;
use crate::clients::show::{self, Rendering, SYSTEM, TemplateOrigin};
use crate::text::{printable, without_styles};

const AFTER_HELP: &str = r#"A template is Jinja. A line is a row, and \t is a tab.
  Names     host, ip, cols, rows, uptime, cpu, memory, load,
            temperature, sensor("nvme"), time("%H:%M"), now(),
            disk("/"), memory_info.used .free .total, and
            likewise disk_info("/"), net("eth0").ip .rx .tx,
            file(PATH), run(COMMAND, every=10, check=true),
            follow(COMMAND), width, height, has_color
  Drawing   graph(VALUE, x, y, width, height, min=, max=, color=),
            rect(x, y, width, height, color=, fill=false),
            picture(PATH, x, y, width, height), qr(TEXT, x, y, size)
  Filters   bar(WIDTH), spark(WIDTH), big, bytes, duration,
            from_json, color(NAME), reverse_video, and Jinja's own
  Methods   Python's usual ones, such as split, strip, ljust,
            format, get and items
  Settings  {% set every = 5 %}, and likewise priority,
            duration_ms, ttl_ms, overflow, cursor and font

Example: lcdfs show --text '{{ host }}\t{{ time("%H:%M") }}\nCPU {{ cpu | bar(12) }}'"#;

/// Show live pages from templates, or else the machine's name, address, clock and health
#[derive(Args)]
#[command(after_help = AFTER_HELP, group = ArgGroup::new("still").args(["once", "png"]).multiple(true))]
pub struct Show {
    /// A template file, or a built-in one: music, system/host, system/clock, system/cpu, system/memory, or system for all four
    #[arg(value_name = "FILE")]
    templates: Vec<PathBuf>,
    /// A template given as text. May be repeated
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    text: Vec<String>,
    /// Print the templates' own text, to copy and change
    #[arg(long, conflicts_with = "still")]
    print: bool,
    /// Print the rows that fit of each page once, and show nothing
    #[arg(long)]
    once: bool,
    /// Save a picture of the page that would show first, in place of printing its rows. It needs --module
    #[arg(long, value_name = "FILE", requires = "display")]
    png: Option<PathBuf>,
    #[command(flatten)]
    mount: MountArgs,
    #[command(flatten)]
    display: PreviewOptions,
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
        let preview = self.display.preview()?;
        if self.print {
            let texts = origins.iter().map(TemplateOrigin::read).collect::<Result<Vec<_>, _>>()?;
            print(&texts.join("\n"))
        } else if let (Some(path), Some(preview)) = (&self.png, &preview) {
            save_picture(path, preview, &origins)
        } else if self.once {
            let display = preview.map_or_else(|| show::display_at(&mount), |preview| preview.display());
            let pages = show::render_once(display, &origins)?;
            let pages: Vec<String> = pages.iter().map(|page| page.rows.iter().map(|row| line(row)).collect()).collect();
            print(&pages.join("\n"))
        } else {
            match show::run(&mount, &origins)? {}
        }
    }
}

fn save_picture(path: &Path, preview: &Preview, origins: &[TemplateOrigin]) -> Outcome {
    let mut pages = show::render_once(preview.display(), origins)?;
    pages.sort_by_key(|page| Reverse(page.settings.priority()));
    match pages.len() {
        0 => log::warn!("the picture is blank, since the templates show nothing on this display"),
        1 => {}
        count => log::info!("the picture is of the first of {count} pages"),
    }
    let png = preview.png(pages.first().unwrap_or(&Rendering::default()));
    png.and_then(|png| fs::write(path, png)).map_err(|source| Failure::Save { path: path.into(), source })
}

/// A tab is layout and a style is left out. Any other control character is spelt out.
fn line(row: &str) -> String {
    without_styles(row).split('\t').map(printable).collect::<Vec<_>>().join("\t") + "\n"
}
