//! Scales a picture to a box, and centres it on black.

use image::metadata::Orientation;
use image::{DynamicImage, GenericImageView, Rgb, RgbImage, Rgba, imageops};

/// A picture as it looks over black, without a copy of it.
struct OverBlack<'a>(&'a DynamicImage);

impl GenericImageView for OverBlack<'_> {
    type Pixel = Rgb<u8>;

    fn dimensions(&self) -> (u32, u32) {
        self.0.dimensions()
    }

    fn get_pixel(&self, x: u32, y: u32) -> Rgb<u8> {
        let Rgba([red, green, blue, alpha]) = self.0.get_pixel(x, y);
        Rgb([red, green, blue].map(|level| ((u16::from(level) * u16::from(alpha) + 127) / 255) as u8))
    }
}

/// It is turned upright after it has been scaled, when that is cheap.
pub(super) fn fitted(picture: &DynamicImage, orientation: Orientation, width: u32, height: u32) -> RgbImage {
    let lies_on_its_side = matches!(
        orientation,
        Orientation::Rotate90 | Orientation::Rotate270 | Orientation::Rotate90FlipH | Orientation::Rotate270FlipH
    );
    let (box_width, box_height) = if lies_on_its_side { (height, width) } else { (width, height) };
    let mut upright = DynamicImage::from(scaled(picture, box_width, box_height));
    upright.apply_orientation(orientation);
    let upright = upright.into_rgb8();
    if upright.dimensions() == (width, height) {
        return upright;
    }
    let mut framed = RgbImage::new(width, height);
    let (left, top) = ((width - upright.width()) / 2, (height - upright.height()) / 2);
    imageops::replace(&mut framed, &upright, left.into(), top.into());
    framed
}

/// Enlarged by the largest whole factor, or else averaged down.
fn scaled(picture: &DynamicImage, box_width: u32, box_height: u32) -> RgbImage {
    let (width, height) = picture.dimensions();
    let view = OverBlack(picture);
    match ((box_width / width).min(box_height / height), picture.as_rgb8()) {
        (0, _) => {
            let ratio = f64::min(f64::from(box_width) / f64::from(width), f64::from(box_height) / f64::from(height));
            let shrunk = |side: u32| ((f64::from(side) * ratio).round() as u32).max(1);
            imageops::thumbnail(&view, shrunk(width), shrunk(height))
        }
        (1, Some(opaque)) => opaque.clone(),
        (factor, _) => {
            RgbImage::from_fn(width * factor, height * factor, |x, y| view.get_pixel(x / factor, y / factor))
        }
    }
}
