//! The character ROMs: which character each code is, and its dots. The charts are model-labelled from the makers'
//! own, and the shapes are likenesses.

use super::font;
use super::parts::RomChart;

/// Sixteen codes a string. A space is a blank or CGRAM, and `UNNAMED` a shape that no single character names.
type Chart = [&'static str; 16];

const UNNAMED: char = '▒';

pub(super) fn character(chart: RomChart, code: u8) -> Option<char> {
    Some(charted(chart, code)).filter(|&character| character != UNNAMED && (character != ' ' || code == b' '))
}

/// All eleven rows of a code, of which 5x8 glass shows the first eight. An unnamed shape that is not drawn here
/// comes out as a chequerboard.
pub(super) fn dots(chart: RomChart, code: u8) -> [u8; 11] {
    let mut dots = [0; 11];
    if let (RomChart::A00, Some(rows)) = (chart, a00_special(code)) {
        dots[..10].copy_from_slice(&rows);
        return dots;
    }
    let rows = font::rows(charted(chart, code)).unwrap_or_default();
    // A02 sets its characters one row lower than the other ROMs.
    let top = usize::from(chart == RomChart::A02 && rows[7] == 0);
    dots[top..top + 8].copy_from_slice(&rows);
    dots
}

fn charted(chart: RomChart, code: u8) -> char {
    let chart = match chart {
        RomChart::A00 => &A00,
        RomChart::A02 => &A02,
        RomChart::Cyrillic => &CYRILLIC,
        RomChart::Western => &WESTERN,
        RomChart::Us2066 if code == 0x5c => return UNNAMED,
        RomChart::St7032 | RomChart::Us2066 => &ST7032,
        RomChart::Uncharted if code.is_ascii_alphanumeric() || code <= b' ' => &A00,
        RomChart::Uncharted => return UNNAMED,
        RomChart::Crystalfontz => &CRYSTALFONTZ,
    };
    chart[usize::from(code >> 4)].chars().nth(usize::from(code & 0x0f)).unwrap_or(' ')
}

/// The shapes of A00 that reach into the 5x10 font's extra rows, or that no character names.
fn a00_special(code: u8) -> Option<[u8; 10]> {
    Some(match code {
        0xe2 => [0x00, 0x00, 0x0e, 0x11, 0x1e, 0x11, 0x1e, 0x10, 0x10, 0x10], // β
        0xe4 => [0x00, 0x00, 0x11, 0x11, 0x11, 0x13, 0x1d, 0x10, 0x10, 0x10], // μ
        0xe6 => [0x00, 0x00, 0x06, 0x09, 0x11, 0x11, 0x1e, 0x10, 0x10, 0x10], // ρ
        0xe7 => [0x00, 0x00, 0x0f, 0x11, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x0e], // g
        0xe9 => [0x00, 0x02, 0x1a, 0x02, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00], // ⁻¹
        0xea => [0x02, 0x00, 0x06, 0x02, 0x02, 0x02, 0x02, 0x02, 0x12, 0x0c], // j
        0xf0 => [0x00, 0x00, 0x16, 0x19, 0x11, 0x11, 0x1e, 0x10, 0x10, 0x10], // p
        0xf1 => [0x00, 0x00, 0x0d, 0x13, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x01], // q
        0xf8 => [0x1f, 0x00, 0x11, 0x0a, 0x04, 0x0a, 0x11, 0x00, 0x00, 0x00], // x with a bar
        0xf9 => [0x00, 0x00, 0x11, 0x11, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x0e], // y
        0xff => [0x1f; 10],
        _ => return None,
    })
}

/// Hitachi's English and Japanese ROM.
#[rustfmt::skip]
static A00: Chart = [
    "                ", // 00
    "                ", // 10
    " !\"#$%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "@ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZ[¥]^_", // 50
    "`abcdefghijklmno", // 60
    "pqrstuvwxyz{|}→←", // 70
    "                ", // 80
    "                ", // 90
    " ｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ", // A0
    "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ", // B0
    "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ", // C0
    "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ", // D0
    "αäβεμσρ▒√▒▒ˣ¢£ñö", // E0
    "▒▒θ∞ΩüΣπ▒▒千万円÷ █", // F0
];

/// Hitachi's European ROM.
#[rustfmt::skip]
static A02: Chart = [
    "                ", // 00
    "▶◀“”⏫⏬●↵↑↓→←≤≥▲▼", // 10
    " !\"#$%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "@ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZ[\\]^_", // 50
    "`abcdefghijklmno", // 60
    "pqrstuvwxyz{|}~⌂", // 70
    "БДЖЗИЙЛПУЦЧШЩЪЫЭ", // 80
    "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩", // 90
    "⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘", // A0
    "°±²³₧µ¶·ω¹º»¼½¾¿", // B0
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ", // C0
    "ÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß", // D0
    "àáâãäåæçèéêëìíîï", // E0
    "ðñòóôõö÷øùúûüýþÿ", // F0
];

/// SPLC780D-02 and Winstar CT.
#[rustfmt::skip]
static CYRILLIC: Chart = [
    "                ", // 00
    "                ", // 10
    " !\"#$%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "@ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZ[▒]^_", // 50
    "`abcdefghijklmno", // 60
    "pqrstuvwxyz▒▒▒↵▒", // 70
    "                ", // 80
    "                ", // 90
    "БГЁЖЗИЙЛПУФЧШЪЫЭ", // A0
    "ЮЯбвгёжзийклмнпт", // B0
    "чшъыьэюя«»„”№¿ƒ£", // C0
    "▒▒▒‼▒▒▒ⅠⅡ↑↓⇤⇥▒▒·", // D0
    "ДЦЩдфцщ´¨˜éçĳ🔔▒○", // E0
    "¼⅓½¾▒▒▒▒▒▒▒▒▒§¶█", // F0
];

/// SPLC780D-03 and ST7066U-0B.
#[rustfmt::skip]
static WESTERN: Chart = [
    "                ", // 00
    "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫▒∼²³", // 10
    " !\"#$%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "@ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZ[\\]^_", // 50
    "`abcdefghijklmno", // 60
    "pqrstuvwxyz{|}~⌂", // 70
    "ÇüéâäàåçêëèïîìÄÅ", // 80
    "ÉæÆôöòûùÿÖÜñÑªº¿", // 90
    "áíóú¢£¥₧ƒ¡ÃãÕõØø", // A0
    "˙¨°`´½¼×÷≤≥«»≠√‾", // B0
    "⌠⌡∞◸↵↑↓→←┌┐└┘·®©", // C0
    "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα", // D0
    "βγδεζηθικλμνξπρσ", // E0
    "τυχψω▼▶◀▒↤▒⇥▒━▒▒", // F0
];

/// ST7032-0D, wired for eight CGRAM slots.
#[rustfmt::skip]
static ST7032: Chart = [
    "        ←┌┐└┘·®©", // 00
    "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα", // 10
    " !\"#$%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "@ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZ[¥]^_", // 50
    "`abcdefghijklmno", // 60
    "pqrstuvwxyz{|}→←", // 70
    "ÇüéâäàåçêëèïîìÄÅ", // 80
    "ÉæÆôöòûùÿÖÜñÑªº¿", // 90
    " ｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ", // A0
    "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ", // B0
    "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ", // C0
    "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ", // D0
    "áíóú¢£¥₧ƒ¡ÃãÕõØø", // E0
    "˙¨°`´½¼×÷≤≥«»≠√‾", // F0
];

/// The CFA631 and 635, as far as it is known.
#[rustfmt::skip]
static CRYSTALFONTZ: Chart = [
    "                ", // 00
    "▒▒▒▒▒▒▒▒▒▒▒▒▒^▒▒", // 10
    " !\"#¤%&'()*+,-./", // 20
    "0123456789:;<=>?", // 30
    "¡ABCDEFGHIJKLMNO", // 40
    "PQRSTUVWXYZÄÖÑÜ§", // 50
    "¿abcdefghijklmno", // 60
    "pqrstuvwxyzäöñüà", // 70
    "°¹²³▒▒▒▒▒▒▒▒▒▒▒▒", // 80
    "▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒", // 90
    "@▒$▒▒▒▒▒▒▒▒▒▒▒▒▒", // A0
    "▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒", // B0
    "▒▒▒▒_▒▒▒▒▒▒▒▒▒~▒", // C0
    "▒▒▒▒▒▒█▒▒▒▒▒▒▒▒▒", // D0
    "▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒", // E0
    "▒▒▒▒▒▒▒▒▒▒[\\]{|}", // F0
];
