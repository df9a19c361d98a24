//! What the server says. Clients compare some of these texts, so those that LCDd has are its own to the letter.

use std::fmt::Display;
use std::mem;

use super::encoding::Encoding;
use super::limits;

/// What follows `huh?`.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("Could not parse command")]
    Unparsable,
    #[error("Invalid command \"{0}\"")]
    UnknownCommand(String),
    #[error("Function returned error \"{0}\"")]
    BeforeHello(String),
    #[error("Usage: {0}")]
    Usage(&'static str),
    #[error("extra parameters ignored")]
    ExtraAfterHello,
    #[error("Extra arguments ignored...")]
    ExtraAfterInfo,
    #[error("ignored (not fully implemented)")]
    NoSleep,
    #[error("invalid parameter...")]
    BadParameter,
    #[error("invalid parameter ({0})")]
    BadClientOption(String),

    #[error("Screen already exists")]
    ScreenExists,
    #[error("Unknown screen id")]
    UnknownScreen,
    #[error("Invalid screen id")]
    InvalidScreen,
    #[error("What do you want to set?")]
    NothingToSet,
    #[error("invalid parameter")]
    BadScreenOption,
    #[error("-{0} requires a parameter")]
    NoScreenValue(String),
    #[error("invalid argument at -priority")]
    BadPriority,
    #[error("unknown backlight mode")]
    BadBacklight,
    #[error("Cursor position outside screen")]
    CursorOutside,

    #[error("Invalid widget type")]
    BadWidgetType,
    #[error("Specify a frame to place widget in")]
    NoFrameNamed,
    #[error("Error finding frame")]
    UnknownFrame,
    #[error("Unknown widget id")]
    UnknownWidget,
    #[error("Invalid widget id")]
    InvalidWidget,
    #[error("Wrong number of arguments")]
    WrongCount,
    #[error("Invalid coordinates")]
    BadCoordinates,
    #[error("Invalid icon name")]
    BadIcon,
    #[error("Invalid direction")]
    BadDirection,
    #[error("Invalid number")]
    BadNumber,

    #[error("Could not reserve key \"{0}\"")]
    KeyTaken(String),
    #[error("Invalid option: {0}")]
    BadKeyOption(String),
    #[error("Key not requested")]
    KeyNotClaimed,

    #[error("You need to give your client a name first")]
    Nameless,
    #[error("Client has no menu")]
    NoMenu,
    #[error("Cannot find menu id")]
    UnknownMenu,
    #[error("Cannot find item")]
    UnknownItem,
    #[error("Item id already in use")]
    ItemExists,
    #[error("Invalid menuitem type")]
    BadItemType,
    #[error("Found non-option: \"{0}\"")]
    NoOption(String),
    #[error("Unknown option: \"{0}\"")]
    UnknownOption(String),
    #[error("Option not valid for menuitem type: \"{0}\"")]
    OptionOfOtherType(String),
    #[error("Missing value at option: \"{0}\"")]
    NoItemValue(String),
    #[error("Could not interpret value at option: \"{0}\"")]
    BadItemValue(String),
    #[error("Cannot find successor '{target}' for item '{item}'")]
    UnknownSuccessor { target: String, item: String },
    #[error("Cannot find predecessor '{target}' for item '{item}'")]
    UnknownPredecessor { target: String, item: String },
    #[error("Cannot set successor of '{0}': wrong type 'menu'")]
    SuccessorOfMenu(String),
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("Too many connections: the server takes {}", limits::CONNECTIONS)]
    Connections,
    #[error("Line too long: it may have {} bytes", limits::LINE)]
    Line,
    #[error("Name too long: it may have {} bytes", limits::ID)]
    Id,
    #[error("Too many screens: a client may have {}, and all together {}", limits::CLIENT_SCREENS, limits::SCREENS)]
    Screens,
    #[error("Too many widgets: a client may have {}", limits::WIDGETS)]
    Widgets,
    #[error("Too much text: a client's widgets may have {} characters", limits::WIDGET_TEXT)]
    WidgetText,
    #[error("Frames too deep: they may be nested {} deep", limits::FRAME_DEPTH)]
    FrameDepth,
    #[error("Too large: a frame or screen may have {} columns and as many rows", limits::FRAME_SIZE)]
    FrameSize,
    #[error("Too many keys: a client may reserve {}", limits::KEYS)]
    Keys,
    #[error("Too many menu items: a client may have {}", limits::MENU_ITEMS)]
    MenuItems,
    #[error("Too much text: a client's menus may have {} bytes", limits::MENU_TEXT)]
    MenuText,
    #[error("Menu too deep: it may have {} levels", limits::MENU_DEPTH)]
    MenuDepth,
}

/// The replies and events for one client that its connection has not taken yet.
#[derive(Default)]
pub struct Outbox {
    bytes: Vec<u8>,
    pub encoding: Encoding,
}

impl Outbox {
    pub fn say(&mut self, line: impl Display) {
        // An id can hold a line end, and a client that counts its replies would lose count.
        let line = line.to_string().replace('\n', "\\n").replace('\r', "\\r");
        self.encoding.encode(&line, &mut self.bytes);
        self.bytes.push(b'\n');
    }

    pub fn refuse(&mut self, refusal: &Refusal) {
        self.say(format_args!("huh? {refusal}"));
    }

    pub fn succeed(&mut self) {
        self.say("success");
    }

    pub fn answer(&mut self, result: Result<(), Refusal>) {
        match result {
            Ok(()) => self.succeed(),
            Err(refusal) => self.refuse(&refusal),
        }
    }

    pub fn take(&mut self) -> Vec<u8> {
        mem::take(&mut self.bytes)
    }
}
