//! A template's pages in the mount, and what has been written to them.

use std::collections::BTreeMap;
use std::fs::OpenOptions;
use std::io::Write;

use super::display::Display;
use super::rendering::Rendering;
use crate::clients::{ClientError, Mount, Page};
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::Frame;

/// One page for each screenful. They take turns like any others, so keys step through them, and a turn lasts until
/// its long rows have been shown.
pub struct DrawnPages {
    label: String,
    pages: Vec<DrawnPage>,
    /// `None` until the first.
    rendering: Option<Rendering>,
}

impl DrawnPages {
    pub fn new(label: String) -> Self {
        Self { label, pages: Vec::new(), rendering: None }
    }

    /// `name` is as `showing` prints it.
    pub fn contains(&self, name: &str) -> bool {
        self.pages.iter().any(|drawn| drawn.page.name() == name)
    }

    /// Someone may remove a page whose text does not change, and then no write tells of it.
    pub fn check_exist(&self, mount: &Mount) -> Result<(), ClientError> {
        let mut paths = self.pages.iter().map(|drawn| mount.path().join(drawn.page.name()));
        paths.find(|path| !path.exists()).map_or(Ok(()), |path| Err(ClientError::Gone { path }))
    }

    pub fn draw(&mut self, mount: &Mount, display: Display, rendering: &Rendering) -> Result<(), ClientError> {
        if self.rendering.as_ref() == Some(rendering) {
            return Ok(());
        }
        let screenfuls = rendering.screenfuls(display);
        self.pages.truncate(screenfuls.len());
        for (index, screenful) in screenfuls.into_iter().enumerate() {
            if index == self.pages.len() {
                match mount.new_page(&self.label) {
                    Ok(page) => self.pages.push(DrawnPage::new(page)),
                    Err(error) if index == 0 => return Err(error),
                    Err(error) => {
                        warn_unless_gone("the last rows", Err(error))?;
                        break;
                    }
                }
            }
            self.pages[index].draw(mount, display, screenful)?;
        }
        self.rendering = Some(rendering.clone());
        Ok(())
    }
}

struct DrawnPage {
    page: Page,
    /// For when its template no longer sets any.
    starting_fonts: String,
    rendering: Rendering,
    /// What each setting was before a template set it.
    originals: BTreeMap<&'static str, String>,
}

impl DrawnPage {
    fn new(page: Page) -> Self {
        let starting_fonts = page.fonts().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
        Self { page, starting_fonts, rendering: Rendering::default(), originals: BTreeMap::new() }
    }

    fn draw(&mut self, mount: &Mount, display: Display, rendering: Rendering) -> Result<(), ClientError> {
        // A page must not come forward with its old text, nor show its new text on its way back.
        let comes_forward =
            rendering.settings.priority() > self.rendering.settings.priority() && !self.rendering.is_blank();
        if comes_forward || rendering.is_blank() {
            self.change_content(mount, display, &rendering)?;
            self.change_settings(mount, &rendering.settings.of_page)?;
        } else {
            self.change_settings(mount, &rendering.settings.of_page)?;
            self.change_content(mount, display, &rendering)?;
        }
        self.rendering = rendering;
        Ok(())
    }

    /// The picture is first, since it takes a moment to be decoded. The text is then only one write behind it.
    fn change_content(&mut self, mount: &Mount, display: Display, new: &Rendering) -> Result<(), ClientError> {
        if new.shapes != self.rendering.shapes {
            warn_unless_gone("the picture", self.write_picture(mount, new.picture(display)))?;
        }
        if new.settings.fonts != self.rendering.settings.fonts {
            self.page.set_font(&new.settings.fonts.map_or_else(|| self.starting_fonts.clone(), |it| it.to_string()))?;
        }
        self.page.draw(&new.rows)
    }

    /// As a PNG it is one write, where its dots would be dozens. Closing the file waits until the picture has taken effect.
    fn write_picture(&self, mount: &Mount, picture: Option<Frame>) -> Result<(), ClientError> {
        let path = mount.path().join(self.page.name()).join("image");
        let file = OpenOptions::new().write(true).truncate(picture.is_none()).open(&path);
        let picture = picture.map(FittedPicture::new);
        let bytes = picture.as_ref().map(FittedPicture::png).unwrap_or_default();
        file.and_then(|mut file| file.write_all(bytes)).map_err(|error| ClientError::on(&path, error))
    }

    fn change_settings(&mut self, mount: &Mount, new: &BTreeMap<&'static str, String>) -> Result<(), ClientError> {
        for &name in new.keys() {
            if !self.originals.contains_key(name) {
                self.originals.insert(name, mount.get(&format!("{}/{name}", self.page.name()))?);
            }
        }
        for (name, original) in &self.originals {
            let value = new.get(name).unwrap_or(original);
            if value != self.rendering.settings.of_page.get(name).unwrap_or(original) {
                warn_unless_gone(&format!("{name} = {value:?}"), self.page.set(name, value))?;
            }
        }
        Ok(())
    }
}

/// A part of a page that the daemon refuses is no reason to end.
fn warn_unless_gone(part: &str, outcome: Result<(), ClientError>) -> Result<(), ClientError> {
    match outcome {
        Err(error) if !error.is_gone() => {
            log::warn!("{part}: {error}");
            Ok(())
        }
        outcome => outcome,
    }
}
