//! The files that hold one small value. A row of the table here makes the file, its option and its saved state.

use std::collections::BTreeSet;

use super::features::Features;
use super::light::{Light, PageLight};
use super::refusal::Refusal;
use super::value::{BadValue, Cursor, Millis, Overflow, Percent, Priority, Spelling, Switch};
use crate::base::grid::Size;

/// Where a setting has a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    EachPage,
    Top,
    /// In `pages/NAME`, and not at the top level.
    NamedPage,
}

/// The hardware without which a setting does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Needs {
    Nothing,
    /// Without it the file reads `none`, and takes that.
    Contrast,
    /// The same.
    Light,
    /// Without it the file keeps its default.
    LightUnlessDefault,
}

struct Declaration {
    name: &'static str,
    scope: Scope,
    needs: Needs,
    help: &'static str,
    samples: fn() -> Vec<&'static str>,
    parse: fn(&str, Size) -> Result<Value, BadValue>,
}

macro_rules! settings {
    ($($variant:ident $name:literal, $scope:ident, $needs:ident, $field:ident: $kind:ty = $default:expr, $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Setting {
            $($variant,)*
        }

        /// What was written to a setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Value {
            $($variant(<$kind as Spelling>::Written),)*
        }

        /// Those of one page. The ones of [`Scope::Top`] count on the top level alone.
        #[derive(Clone, Debug)]
        pub(super) struct Settings {
            $(pub $field: $kind,)*
            /// Only these are saved, so that saved state does not hide a changed starting value.
            pub written: BTreeSet<Setting>,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)* written: BTreeSet::new() }
            }
        }

        impl Setting {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            const fn declaration(self) -> Declaration {
                match self {
                    $(Self::$variant => Declaration {
                        name: $name,
                        scope: Scope::$scope,
                        needs: Needs::$needs,
                        help: $help,
                        samples: <$kind as Spelling>::samples,
                        parse: |text, size| <$kind as Spelling>::parse(text, size).map(Value::$variant),
                    },)*
                }
            }
        }

        impl Settings {
            /// Returns which setting that was.
            pub fn update(&mut self, value: Value) -> Setting {
                match value {
                    $(Value::$variant(written) => {
                        self.$field.update(written);
                        Setting::$variant
                    })*
                }
            }

            pub fn spell(&self, setting: Setting, size: Size) -> String {
                match setting {
                    $(Setting::$variant => self.$field.spell(size),)*
                }
            }
        }
    };
}

settings! {
    Priority "priority", EachPage, Nothing, priority: Priority = Priority(0),
        "Only the pages with the highest priority show, in turns";
    Duration "duration_ms", EachPage, Nothing, duration: Millis<1> = Millis(4000),
        "The length of a page's turn";
    Ttl "ttl_ms", EachPage, Nothing, ttl: Millis = Millis(0),
        "A page goes blank when nobody has written to it for this long; 0 means never";
    Overflow "overflow", EachPage, Nothing, overflow: Overflow = Overflow::Scroll,
        "What a row that is too long does: scroll, clip or wrap";
    Cursor "cursor", EachPage, Nothing, cursor: Cursor = Cursor::default(),
        "ROW COL, a style (off, underline, blink, both), or the two together";
    PageBacklight "backlight", NamedPage, LightUnlessDefault, page_backlight: PageLight = PageLight(None),
        "The light while this page shows; inherit leaves it to the top level";
    Contrast "contrast", Top, Contrast, contrast: Percent = Percent::ZERO,
        "0 to 100; higher is darker";
    Backlight "backlight", Top, Light, backlight: Light = Light::ON,
        "on, off, 0 to 100, or a colour like #ff8000, 255,128,0 or orange";
    Brightness "brightness", Top, Light, brightness: Percent = Percent::FULL,
        "0 to 100; it scales the backlight and keeps its colour";
    IdleBrightness "idle_brightness", Top, Light, idle_brightness: Percent = Percent::ZERO,
        "The brightness once the backlight has timed out";
    BacklightTimeout "backlight_timeout_ms", Top, LightUnlessDefault, backlight_timeout: Millis = Millis(0),
        "The light dims this long after the last key, alert or write to backlight; 0 means never";
    Display "display", Top, Nothing, display: Switch = Switch::On,
        "on or off; the text is kept";
    ScrollStep "scroll_step_ms", Top, Nothing, scroll_step: Millis = Millis(400),
        "The time between two steps of scrolling; 0 clips long rows instead";
    AlertTime "alert_ms", Top, Nothing, alert_time: Millis = Millis(5000),
        "How long an alert shows; 0 means until it is dismissed";
}

const NO_CONTRAST: Refusal =
    Refusal::Unsupported("contrast", "turn the trimmer on V0, or see --contrast-control; an OLED has only brightness");
const NO_LIGHT: Refusal =
    Refusal::Unsupported("backlight", "wire one up, and name it in --pins or --backlight-control");

impl Setting {
    /// The name of its file, and its key in saved state.
    pub const fn name(self) -> &'static str {
        self.declaration().name
    }

    pub const fn scope(self) -> Scope {
        self.declaration().scope
    }

    pub const fn help(self) -> &'static str {
        self.declaration().help
    }

    /// `None` for what is valid and does nothing: white space, and `none`.
    pub fn parse(self, text: &str, features: &Features) -> Result<Option<Value>, Refusal> {
        let text = &*text.trim().to_ascii_lowercase();
        let Declaration { needs, parse, .. } = self.declaration();
        if text.is_empty() || text == "none" && self.can_read_none() {
            return Ok(None);
        }
        let value = parse(text, features.size).map_err(|cure| Refusal::invalid(text, &cure.to_string()));
        let is_default =
            matches!(value, Ok(Value::BacklightTimeout(Millis(0)) | Value::PageBacklight(PageLight(None))));
        match self.lacking(features) {
            Some(_) if needs == Needs::LightUnlessDefault && (value.is_err() || is_default) => value.map(Some),
            Some(refusal) => Err(refusal),
            None => value.map(Some),
        }
    }

    /// Fails unless `text` is the start of a valid value, which it is if the end of some sample completes it.
    pub fn check_start(self, text: &str, features: &Features) -> Result<(), Refusal> {
        let text = text.trim_start();
        let Err(refusal) = self.parse(text, features) else { return Ok(()) };
        let samples = (self.declaration().samples)().into_iter().chain(["none"]);
        let mut ends = samples.flat_map(|sample| (0..sample.len()).map(move |start| &sample[start..]));
        if ends.any(|end| self.parse(&[text, end].concat(), features).is_ok()) { Ok(()) } else { Err(refusal) }
    }

    /// The setting as its file reads, without the line end.
    pub(super) fn read(self, settings: &Settings, features: &Features) -> String {
        if self.can_read_none() && self.lacking(features).is_some() {
            return "none".into();
        }
        settings.spell(self, features.size)
    }

    fn can_read_none(self) -> bool {
        matches!(self.declaration().needs, Needs::Contrast | Needs::Light)
    }

    /// Says so if the display lacks what this setting needs.
    fn lacking(self, features: &Features) -> Option<Refusal> {
        match self.declaration().needs {
            Needs::Nothing => None,
            Needs::Contrast => features.contrast.is_none().then_some(NO_CONTRAST),
            Needs::Light | Needs::LightUnlessDefault => features.backlight.is_none().then_some(NO_LIGHT),
        }
    }
}
