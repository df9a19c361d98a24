//! Pixel displays as a [`Device`]. The painter turns a scene into a frame, the connection decides what is sent and
//! when, and a [`Panel`] knows one family of controllers, which it reaches through a link.

mod blink;
mod connection;
pub mod framebuffer;
mod link;
pub mod mipi;
pub mod oled;
mod painter;
mod panel;

use std::sync::Arc;

use self::connection::PixelConnection;
pub use self::link::{LinkSetup, SpiPin, SpiSetup};
use self::painter::Painter;
use self::panel::Panel;
use super::{Connection, Device, Preview, Start};
use crate::base::grid::{FontList, Size};
use crate::hardware::bus::{ClaimKey, Host, Result};
use crate::pixels::compose::Compositor;
use crate::pixels::frame::{Resolution, Rotation};
use crate::pixels::render::Tint;
use crate::screen::Scene;
use crate::text::Rom;

/// One pixel display, and how text is laid out on it.
#[derive(Clone, Debug)]
pub struct Setup {
    pub panel: PanelSetup,
    pub rotation: Rotation,
    /// What each page starts with.
    pub fonts: FontList,
    pub size: Size,
    /// The table that gives raw codes their characters.
    pub rom: Rom,
}

impl Setup {
    /// As users see it, after the rotation.
    pub fn resolution(&self) -> Resolution {
        self.panel.resolution().rotated(self.rotation)
    }

    /// From what users see to what the controller is written.
    pub fn rotation_to_ram(&self) -> Rotation {
        self.rotation.then(self.panel.orientation())
    }
}

/// The glass and its controller, and how to reach them. Each kind has a [`Panel`].
#[derive(Clone, Debug)]
pub enum PanelSetup {
    Oled(oled::Setup),
    Mipi(mipi::Setup),
    Framebuffer(framebuffer::Setup),
}

impl PanelSetup {
    /// The way up that its board has it, before `--rotate`.
    pub fn resolution(&self) -> Resolution {
        match self {
            Self::Oled(setup) => setup.glass.resolution.rotated(setup.orientation),
            Self::Mipi(setup) => setup.glass.resolution.rotated(setup.orientation),
            Self::Framebuffer(setup) => setup.resolution,
        }
    }

    /// What makes a picture upright on its board.
    fn orientation(&self) -> Rotation {
        match self {
            Self::Oled(setup) => setup.orientation,
            Self::Mipi(setup) => setup.orientation,
            Self::Framebuffer(_) => Rotation::None,
        }
    }

    /// Its link, if that is SPI.
    pub fn spi(&self) -> Option<&SpiSetup> {
        match self {
            Self::Oled(oled::Setup { link: LinkSetup::Spi(link), .. }) | Self::Mipi(mipi::Setup { link, .. }) => {
                Some(link)
            }
            Self::Oled(_) | Self::Framebuffer(_) => None,
        }
    }

    pub fn has_colour(&self) -> bool {
        match self {
            Self::Oled(_) => false,
            Self::Mipi(_) => true,
            Self::Framebuffer(setup) => setup.oled.is_none_or(|chip| chip.has_colour),
        }
    }

    pub fn is_oled(&self) -> bool {
        match self {
            Self::Oled(_) => true,
            Self::Mipi(_) => false,
            Self::Framebuffer(setup) => setup.oled.is_some(),
        }
    }

    fn claim(&self, host: &mut dyn Host) -> Result<()> {
        match self {
            Self::Oled(setup) => setup.link.claim(host),
            Self::Mipi(setup) => setup.link.claim(host),
            Self::Framebuffer(setup) => host.claim(&setup.bus, &ClaimKey::Framebuffer),
        }
    }

    fn open(&self, host: &mut dyn Host) -> Result<Box<dyn Panel>> {
        match self {
            Self::Oled(setup) => Ok(Box::new(oled::OledPanel::new(setup, setup.link.open(host)?))),
            Self::Mipi(setup) => Ok(Box::new(mipi::MipiPanel::open(setup, host)?)),
            Self::Framebuffer(setup) => Ok(Box::new(framebuffer::FramebufferPanel::open(setup, host)?)),
        }
    }
}

pub struct Driver {
    setup: Setup,
    painter: Arc<Painter>,
}

impl Driver {
    /// `tint` is for the pictures of glass that has one colour.
    pub fn new(setup: Setup, tint: Tint) -> Self {
        let painter = Painter {
            compositor: Compositor::new(setup.resolution(), setup.panel.has_colour(), setup.rom),
            tint: (!setup.panel.has_colour()).then_some(tint),
        };
        Self { setup, painter: Arc::new(painter) }
    }
}

impl Device for Driver {
    fn claim(&self, host: &mut dyn Host) -> Result<()> {
        self.setup.panel.claim(host)
    }

    fn connect(&self, host: &mut dyn Host, start: Start, scene: &Scene) -> Result<Box<dyn Connection>> {
        let panel = self.setup.panel.open(host)?;
        Ok(Box::new(PixelConnection::open(panel, self.painter.clone(), self.setup.rotation_to_ram(), start, scene)?))
    }

    fn preview(&self) -> Arc<dyn Preview> {
        self.painter.clone()
    }

    fn lights_only_a_picture(&self) -> bool {
        !matches!(self.setup.panel, PanelSetup::Oled(_))
    }

    fn is_shared_with_console(&self) -> bool {
        matches!(self.setup.panel, PanelSetup::Framebuffer(_))
    }
}
