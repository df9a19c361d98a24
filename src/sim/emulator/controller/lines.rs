//! How a controller divides its DDRAM into lines, and which addresses they have.

#[derive(Clone, Copy, Debug)]
pub struct DdramLines {
    pub starts: &'static [u8],
    pub length: usize,
    /// Whether the address counter jumps from the end of a line to the start of the next. Where no source says that it
    /// does, it counts on into addresses that do not exist.
    pub wraps: bool,
}

impl DdramLines {
    pub const ONE: DdramLines = DdramLines { starts: &[0x00], length: 80, wraps: true };
    pub const TWO: DdramLines = DdramLines { starts: &[0x00, 0x40], length: 40, wraps: true };

    pub fn count(self) -> usize {
        self.starts.len()
    }

    /// The cell of DDRAM that has `address`.
    pub fn cell_of(self, address: u8) -> Option<usize> {
        let line = self.starts.iter().rposition(|&start| start <= address)?;
        let place = usize::from(address - self.starts[line]);
        (place < self.length).then_some(line * self.length + place)
    }

    /// The cell at a place along a line, which is a ring.
    pub fn cell_at(self, line: usize, place: usize) -> Option<usize> {
        (line < self.count()).then_some(line * self.length + place % self.length)
    }

    /// The address after or before `address`, if the counter keeps to the addresses that exist.
    pub fn wrap(self, address: u8, forward: bool) -> Option<u8> {
        let cell = self.cell_of(address).filter(|_| self.wraps)?;
        let cells = self.count() * self.length;
        let step = if forward { 1 } else { cells - 1 };
        let next = (cell + step) % cells;
        Some(self.starts[next / self.length] + (next % self.length) as u8)
    }
}
