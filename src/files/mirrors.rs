//! What is remembered for the files that mirror the glass. It is marked with the [`Sight`] that it was made for, so
//! that it is never served to a reader who may see less.

use std::sync::Arc;
use std::time::SystemTime;

use super::access::Sight;
use crate::hardware::displays::Preview;
use crate::screen::Scene;

/// Differs whenever what a file reads as does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Version(pub u64);

/// A scene as readers have been shown it.
#[derive(Clone)]
struct SeenScene {
    scene: Scene,
    version: Version,
    since: SystemTime,
}

/// All that `screen.png` is made from. Encoding takes too long to do under a lock.
pub struct PngJob {
    preview: Arc<dyn Preview>,
    sight: Sight,
    seen: SeenScene,
}

pub struct EncodedPng {
    pub(super) sight: Sight,
    /// `None` if the encoder failed.
    pub(super) bytes: Option<Vec<u8>>,
    pub(super) version: Version,
    pub(super) modified: SystemTime,
}

impl PngJob {
    pub fn sight(&self) -> Sight {
        self.sight
    }

    pub fn encode(self) -> EncodedPng {
        let SeenScene { scene, version, since } = self.seen;
        EncodedPng { sight: self.sight, bytes: self.preview.picture(&scene).png().ok(), version, modified: since }
    }
}

#[derive(Default)]
pub(super) struct Mirrors {
    public_scene: Option<SeenScene>,
    private_scene: Option<SeenScene>,
    last_version: u64,
    pub png: Option<EncodedPng>,
}

impl Mirrors {
    /// Notes that this is the scene now, and gives its version.
    pub fn version(&mut self, sight: Sight, scene: Scene) -> Version {
        self.see(sight, scene).version
    }

    /// `None` if the PNG that is kept is of this scene, for this sight.
    pub fn png_job(&mut self, sight: Sight, scene: Scene, preview: &Arc<dyn Preview>) -> Option<PngJob> {
        let kept = self.png.as_ref().map(|png| (png.sight, png.version));
        let seen = self.see(sight, scene);
        (kept != Some((sight, seen.version))).then(|| PngJob { preview: preview.clone(), sight, seen: seen.clone() })
    }

    fn see(&mut self, sight: Sight, scene: Scene) -> &SeenScene {
        let last = if sight == Sight::Public { &mut self.public_scene } else { &mut self.private_scene };
        last.take_if(|last| last.scene != scene);
        last.get_or_insert_with(|| {
            self.last_version += 1;
            SeenScene { scene, version: Version(self.last_version), since: SystemTime::now() }
        })
    }
}
