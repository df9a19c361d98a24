//! The character ROMs: which character each code is. The charts are model-labelled from the makers' own.

use super::parts::RomChart;

/// Sixteen codes a string. A space is a blank or CGRAM, and `UNNAMED` a shape that no single character names.
type Chart = [&'static str; 16];

const UNNAMED: char = '▒';

pub(super) fn character(chart: RomChart, code: u8) -> Option<char> {
    Some(charted(chart, code)).filter(|&character| character != UNNAMED && (character != ' ' || code == b' '))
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
