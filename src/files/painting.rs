//! `screen.png`. Encoding it takes too long to hold a lock, so it is sketched, painted apart, and kept.

use std::sync::Arc;
use std::time::Instant;

use super::reading::Version;
use super::tree::Kind;
use super::{Fs, Node};
use crate::hardware::displays::Preview;
use crate::screen::Scene;

/// All that a picture is painted from.
pub struct Sketch {
    preview: Arc<dyn Preview>,
    scene: Scene,
    version: Version,
}

pub struct Painting {
    /// `None` if the encoder failed.
    pub(super) png: Option<Vec<u8>>,
    pub(super) version: Version,
}

impl Sketch {
    pub fn paint(self) -> Painting {
        Painting { png: self.preview.picture(&self.scene).png().ok(), version: self.version }
    }
}

impl Fs {
    /// Whether the size and the content of `node` are out of date until a new picture has been painted.
    pub fn needs_painting(&mut self, node: Node, now: Instant) -> bool {
        node.kind() == Kind::Picture && {
            let version = self.edit(now, |fs, state| fs.version(node, state, now));
            self.painting.as_ref().is_none_or(|painting| painting.version != version)
        }
    }

    pub fn sketch(&mut self, now: Instant) -> Sketch {
        self.edit(now, |fs, state| {
            let version = fs.version(Node::of(Kind::Picture, 0), state, now);
            Sketch { preview: fs.about.preview.clone(), scene: fs.last_scene.scene.clone(), version }
        })
    }

    pub fn keep_painting(&mut self, painting: Painting) {
        self.painting = Some(painting);
    }
}
