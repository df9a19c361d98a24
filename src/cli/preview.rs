//! A template's page on a display that is not there, for `lcdfs show --png`. It goes through the daemon's own screen
//! and compositor, so it is what `screen.png` of a mount would be.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use super::options::resolve_and_set_up_log;
use crate::clients::show::{Display, Rendering};
use crate::config::{ConfigError, Module, OptionKey, Options, Origin};
use crate::daemon::assembly;
use crate::pixels::fitted::FittedPicture;
use crate::screen::quota::User;
use crate::screen::{Edit, PageId, Setting};
use crate::text::Text;

/// The options of a display that decide what it looks like.
#[derive(Args)]
#[command(next_help_heading = "With --once or --png, a display to use in place of the mount")]
#[group(id = "display", requires = "still")]
pub struct PreviewOptions {
    /// A profile from "lcdfs modules", or the display's part number
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// Columns x rows [default: the profile's]
    #[arg(long, value_name = "20x4")]
    size: Option<String>,
    /// Dots across and down [default: the profile's]
    #[arg(long, value_name = "240x240")]
    resolution: Option<String>,
    /// Turns the picture clockwise by 0, 90, 180 or 270
    #[arg(long, value_name = "DEGREES")]
    rotate: Option<String>,
}

impl PreviewOptions {
    /// `None` if none of them is given.
    pub fn preview(&self) -> Result<Option<Preview>, ConfigError> {
        let mut options = Options::default();
        for (key, value) in [
            (OptionKey::MODULE, &self.module),
            (OptionKey::SIZE, &self.size),
            (OptionKey::RESOLUTION, &self.resolution),
            (OptionKey::ROTATE, &self.rotate),
        ] {
            if let Some(value) = value {
                options.set(key, value, Origin::CommandLine);
            }
        }
        if options.is_empty() {
            return Ok(None);
        }
        options.set(OptionKey::BUS, "sim", Origin::CommandLine);
        Ok(Some(Preview(resolve_and_set_up_log(&options)?.module)))
    }
}

pub struct Preview(Module);

impl Preview {
    pub fn display(&self) -> Display {
        Display { size: self.0.features.size, pixels: self.0.features.pixels }
    }

    pub fn png(&self, page: &Rendering) -> io::Result<Vec<u8>> {
        let Self(module) = self;
        let now = Instant::now();
        let mut screen = assembly::blank_screen(module, now);
        let mut edits = Vec::new();
        edits.extend(page.settings.fonts.map(|fonts| Edit::Fonts(PageId::TOP, Arc::new(fonts))));
        edits.push(Edit::Picture(PageId::TOP, page.picture(self.display()).map(FittedPicture::new).map(Arc::new)));
        for setting in [Setting::Overflow, Setting::Cursor] {
            let text = page.settings.of_page.get(setting.name()).map_or("", String::as_str);
            match setting.parse(text, &module.features) {
                Ok(value) => edits.extend(value.map(|value| Edit::Set(PageId::TOP, value))),
                Err(refusal) => log::warn!("{}: {refusal}", setting.name()),
            }
        }
        let texts = page.rows.iter().map(|row| Text::parse(row, screen.charset()));
        edits.extend(texts.enumerate().map(|(row, text)| Edit::Row(PageId::TOP, row, text)));
        screen.apply(edits, User::ROOT, now);
        let device = module.hardware.family.device(module.tint, module.features.contrast);
        device.preview().picture(&screen.scene(now)).png()
    }
}
