//! The character ROMs: which code shows which character.
//!
//! The tables are model-labelled from the makers' charts: Hitachi HD44780U (A00, A02), Winstar WH1602B and Sunplus
//! SPLC780D-02 (Cyrillic), Sunplus SPLC780D-03 (Western) and Sitronix ST7032-0D.

/// Codes below this show the glyph slots, so the tables start here.
const FIRST_CODE: u8 = 0x10;

/// In the tables, a code that is blank or that shows nothing Unicode has a character for.
const UNMAPPED: char = char::REPLACEMENT_CHARACTER;

/// The character set that a controller was made with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    A00,
    A02,
    Cyrillic,
    Western,
    St7032,
    /// Its ROM C, which is the ST7032's but for one code.
    Us2066,
    Crystalfontz,
}

impl Rom {
    pub const ALL: [Self; 7] =
        [Self::A00, Self::A02, Self::Cyrillic, Self::Western, Self::St7032, Self::Us2066, Self::Crystalfontz];

    pub fn name(self) -> &'static str {
        match self {
            Self::A00 => "a00",
            Self::A02 => "a02",
            Self::Cyrillic => "cyrillic",
            Self::Western => "western",
            Self::St7032 => "st7032",
            Self::Us2066 => "us2066",
            Self::Crystalfontz => "crystalfontz",
        }
    }

    pub(in crate::text) fn code(self, c: char) -> Option<u8> {
        match (self, c) {
            // Its national letters have displaced these, and it has no backtick.
            (Self::Crystalfontz, '$' | '@' | '[' | ']' | '^' | '_') => self.find(c),
            (Self::Crystalfontz, '`') => Some(b'\''),
            // The colon of big figures, which leave it no slot.
            (Self::Crystalfontz, '·') => Some(b'.'),
            (_, ' '..='[' | ']'..='z') => Some(c as u8),
            (_, UNMAPPED) => None,
            // Lookalikes that hold only for the way one ROM draws a character.
            (Self::A00, 'ﾟ') => Some(0xdf),
            (Self::A02, 'Φ') => Some(0xd8),
            (Self::A02, 'φ') => Some(0xf8),
            (Self::Cyrillic, 'Ь') => Some(b'b'),
            // Sources differ on whether 0x5c is this or a backslash.
            (Self::Us2066, '¥') => Some(0xe6),
            _ => self.find(c),
        }
    }

    fn find(self, c: char) -> Option<u8> {
        self.table().find(c).map(|at| FIRST_CODE + self.table()[..at].chars().count() as u8)
    }

    pub fn character(self, code: u8) -> Option<char> {
        self.table().chars().nth(code.checked_sub(FIRST_CODE)?.into()).filter(|&c| c != UNMAPPED)
    }

    /// Whether letters stand on the eighth row of dots rather than the seventh.
    pub(in crate::text) fn sits_low(self) -> bool {
        self == Self::A02
    }

    fn table(self) -> &'static str {
        match self {
            Self::A00 => A00,
            Self::A02 => A02,
            Self::Cyrillic => CYRILLIC,
            Self::Western => WESTERN,
            Self::St7032 | Self::Us2066 => ST7032,
            Self::Crystalfontz => CRYSTALFONTZ,
        }
    }
}

const A00: &str = concat!(
    "����������������",    // 0x10
    " !\"#$%&'()*+,-./",   // 0x20
    "0123456789:;<=>?",    // 0x30
    "@ABCDEFGHIJKLMNO",    // 0x40
    "PQRSTUVWXYZ[¥]^_",    // 0x50
    "`abcdefghijklmno",    // 0x60
    "pqrstuvwxyz{|}→←",    // 0x70
    "����������������",    // 0x80
    "����������������",    // 0x90
    "�｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ",    // 0xa0
    "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ",    // 0xb0
    "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ",    // 0xc0
    "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°",     // 0xd0
    "αäβεμσρ�√��ˣ¢£ñö",    // 0xe0
    "��θ∞ΩüΣπ��千万円÷�█", // 0xf0
);

const A02: &str = concat!(
    "▶◀“”⏫⏬●↵↑↓→←≤≥▲▼", // 0x10
    " !\"#$%&'()*+,-./",  // 0x20
    "0123456789:;<=>?",   // 0x30
    "@ABCDEFGHIJKLMNO",   // 0x40
    "PQRSTUVWXYZ[\\]^_",  // 0x50
    "`abcdefghijklmno",   // 0x60
    "pqrstuvwxyz{|}~⌂",   // 0x70
    "БДЖЗИЙЛПУЦЧШЩЪЫЭ",   // 0x80
    "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩",  // 0x90
    "⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘",   // 0xa0
    "°±²³₧µ¶·ω¹º»¼½¾¿",   // 0xb0
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ",   // 0xc0
    "ÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß",   // 0xd0
    "àáâãäåæçèéêëìíîï",   // 0xe0
    "ðñòóôõö÷øùúûüýþÿ",   // 0xf0
);

const CYRILLIC: &str = concat!(
    "����������������",  // 0x10
    " !\"#$%&'()*+,-./", // 0x20
    "0123456789:;<=>?",  // 0x30
    "@ABCDEFGHIJKLMNO",  // 0x40
    "PQRSTUVWXYZ[�]^_",  // 0x50
    "`abcdefghijklmno",  // 0x60
    "pqrstuvwxyz���↵�",  // 0x70
    "����������������",  // 0x80
    "����������������",  // 0x90
    "БГЁЖЗИЙЛПУФЧШЪЫЭ",  // 0xa0
    "ЮЯбвгёжзийклмнпт",  // 0xb0
    "чшъыьэюя«»„”№¿ƒ£",  // 0xc0
    "���‼���ⅠⅡ↑↓⇤⇥��·",  // 0xd0
    "ДЦЩдфцщ´¨˜éçĳ🔔�○", // 0xe0
    "¼⅓½¾���������§¶█",  // 0xf0
);

const WESTERN: &str = concat!(
    "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫�∼²³",  // 0x10
    " !\"#$%&'()*+,-./", // 0x20
    "0123456789:;<=>?",  // 0x30
    "@ABCDEFGHIJKLMNO",  // 0x40
    "PQRSTUVWXYZ[\\]^_", // 0x50
    "`abcdefghijklmno",  // 0x60
    "pqrstuvwxyz{|}~⌂",  // 0x70
    "ÇüéâäàåçêëèïîìÄÅ",  // 0x80
    "ÉæÆôöòûùÿÖÜñÑªº¿",  // 0x90
    "áíóú¢£¥₧ƒ¡ÃãÕõØø",  // 0xa0
    "˙¨°`´½¼×÷≤≥«»≠√‾",  // 0xb0
    "⌠⌡∞◸↵↑↓→←┌┐└┘·®©",  // 0xc0
    "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα",  // 0xd0
    "βγδεζηθικλμνξπρσ",  // 0xe0
    "τυχψω▼▶◀�↤�⇥�━��",  // 0xf0
);

const ST7032: &str = concat!(
    "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα",  // 0x10
    " !\"#$%&'()*+,-./", // 0x20
    "0123456789:;<=>?",  // 0x30
    "@ABCDEFGHIJKLMNO",  // 0x40
    "PQRSTUVWXYZ[¥]^_",  // 0x50
    "`abcdefghijklmno",  // 0x60
    "pqrstuvwxyz{|}→←",  // 0x70
    "ÇüéâäàåçêëèïîìÄÅ",  // 0x80
    "ÉæÆôöòûùÿÖÜñÑªº¿",  // 0x90
    "�｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ",  // 0xa0
    "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ",  // 0xb0
    "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ",  // 0xc0
    "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ",    // 0xd0
    "áíóú¢£¥₧ƒ¡ÃãÕõØø",  // 0xe0
    "˙¨°`´½¼×÷≤≥«»≠√‾",  // 0xf0
);

/// The CFA631's and 635's. It has more letters, whose codes are not known for sure.
const CRYSTALFONTZ: &str = concat!(
    "�������������^��",  // 0x10
    " !\"#¤%&'()*+,-./", // 0x20
    "0123456789:;<=>?",  // 0x30
    "¡ABCDEFGHIJKLMNO",  // 0x40
    "PQRSTUVWXYZÄÖÑÜ§",  // 0x50
    "¿abcdefghijklmno",  // 0x60
    "pqrstuvwxyzäöñüà",  // 0x70
    "°¹²³������������",  // 0x80
    "����������������",  // 0x90
    "@�$�������������",  // 0xa0
    "����������������",  // 0xb0
    "����_���������~�",  // 0xc0
    "������█���������",  // 0xd0
    "����������������",  // 0xe0
    "����������[\\]{|}", // 0xf0
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_is_complete_and_has_ascii_in_place() {
        for rom in Rom::ALL {
            assert_eq!(rom.table().chars().count(), 240, "{}", rom.name());
            for code in (b' '..=b'z').filter(|&code| code != b'\\' && rom != Rom::Crystalfontz) {
                assert_eq!(rom.character(code), Some(code.into()));
            }
        }
    }
}
