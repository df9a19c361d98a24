//! What displays really show.

pub const FRAMES: usize = 40;

pub struct Workload {
    pub name: &'static str,
    pub cols: usize,
    /// The first is drawn before counting starts.
    pub frames: Vec<Vec<String>>,
}

impl Workload {
    fn new(name: &'static str, cols: usize, frame: impl Fn(usize) -> Vec<String>) -> Self {
        let padded = |n: usize| frame(n).iter().map(|row| format!("{row:cols$}")).collect();
        Self { name, cols, frames: (0..=FRAMES).map(padded).collect() }
    }

    pub fn rows(&self) -> usize {
        self.frames[0].len()
    }
}

/// A reading that jumps about, the same on every run.
pub fn noise(frame: usize, limit: usize) -> usize {
    ((frame as u64 * 1000 + limit as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % limit
}

pub fn all() -> [Workload; 5] {
    const TITLE: &str = "Antonin Dvorak: Symphony No. 9 in E minor, From the New World";
    const MENU: [&str; 7] = ["Volume", "Brightness", "Wi-Fi", "Bluetooth", "Language", "Update", "Shut down"];
    let time = |n: usize| format!("09:{:02}:{:02}", 41 + (n + 30) / 60, (n + 30) % 60);
    let letters = |first: u8, n: usize| (0..16).map(|col| char::from(first + ((n + col) % 26) as u8)).collect();
    [
        Workload::new("All cells", 16, |n| vec![letters(b'A', n), letters(b'a', n)]),
        Workload::new("Clock", 16, |n| vec![format!("Mon 14  {}", time(n)), "10.0.0.7".into()]),
        Workload::new("Ticker", 16, |n| vec![TITLE[n..n + 16].into(), format!("0:{:02} of 9:41", n / 4)]),
        Workload::new("Menu", 16, |n| vec![format!("> {}", MENU[n % 7]), format!("  {}", MENU[(n + 1) % 7])]),
        Workload::new("20x4 dashboard", 20, |n| {
            vec![
                format!("Load {:2}% Temp 5{}.{}C", noise(n, 99), noise(n, 4), noise(n, 10)),
                format!("Free {} MB", 2100 + noise(n, 90)),
                format!("In {:3}k  Out {:3}k", noise(n, 900), noise(n, 80)),
                format!("Up 3 days {}", time(n)),
            ]
        }),
    ]
}
