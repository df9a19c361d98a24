//! Finds the cheapest way to write some places of a RAM: where to set the address, where to write through
//! places that are right already, and in which order.

use std::ops::Range;

use super::Instruction;
use super::geometry::DDRAM_SIZE;

/// Consecutive places, written after one Set address or, unaddressed, from where the address counter stands.
/// An empty run only sets the address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub places: Range<usize>,
    pub addressed: bool,
}

/// What a run costs in the middle of a transfer and at its end, where I²C needs no repeated start.
#[derive(Clone, Copy, Debug)]
struct RunCost {
    in_the_middle: u32,
    at_the_end: u32,
}

/// What runs cost on one wiring, by their length. It is measured from the wiring's own encoder, so the two cannot
/// disagree.
#[derive(Clone, Debug)]
pub struct RunCosts {
    addressed: Vec<RunCost>,
    unaddressed: Vec<RunCost>,
}

impl RunCosts {
    /// `cost` prices one transfer of these instructions, in any unit.
    pub fn measure(cost: impl Fn(&[Instruction]) -> u32) -> Self {
        let address = Instruction::SetDdramAddress(0);
        let data = Instruction::WriteData(0);
        let next_run = [address, data];
        let next_run_alone = cost(&next_run);
        let measure_run = |start: &[Instruction], length: usize| {
            let mut transfer = start.to_vec();
            transfer.extend(std::iter::repeat_n(data, length));
            let at_the_end = cost(&transfer);
            transfer.extend(next_run);
            let in_the_middle = cost(&transfer).saturating_sub(next_run_alone);
            RunCost { in_the_middle, at_the_end }
        };
        Self {
            addressed: (0..=DDRAM_SIZE).map(|length| measure_run(&[address], length)).collect(),
            unaddressed: (0..=DDRAM_SIZE).map(|length| measure_run(&[], length)).collect(),
        }
    }

    fn of(&self, run: &Run) -> RunCost {
        let by_length = if run.addressed { &self.addressed } else { &self.unaddressed };
        by_length[run.places.len()]
    }
}

/// A choice of runs that covers the blocks up to some point.
#[derive(Clone, Default)]
struct Path {
    cost: u32,
    runs: Vec<Run>,
    /// The run chosen to end the transfer, with the address that parks the counter if it needs one.
    ending: Vec<Run>,
}

/// The cheapest paths found that cover the same blocks.
#[derive(Clone, Default)]
struct Cheapest {
    without_ending: Option<Path>,
    with_ending: Option<Path>,
}

impl Cheapest {
    /// Considers `path` and then `run`, somewhere before the end of the transfer.
    fn offer_run(&mut self, path: &Path, run: &Run, costs: &RunCosts) {
        let cost = path.cost + costs.of(run).in_the_middle;
        let best = if path.ending.is_empty() { &mut self.without_ending } else { &mut self.with_ending };
        if best.as_ref().is_none_or(|best| cost < best.cost) {
            let runs = [&path.runs[..], std::slice::from_ref(run)].concat();
            *best = Some(Path { cost, runs, ending: path.ending.clone() });
        }
    }

    /// Considers `path`, which has no ending yet, with this one.
    fn offer_ending(&mut self, path: &Path, ending: Ending) {
        let cost = path.cost + ending.cost;
        if self.with_ending.as_ref().is_none_or(|best| cost < best.cost) {
            self.with_ending = Some(Path { cost, runs: path.runs.clone(), ending: ending.runs });
        }
    }
}

/// The runs that cover every `dirty` place, in the order to send them. `counter` is where the address counter
/// stands, if known, and `park` where it must end, for a visible cursor.
///
/// Costs add up run by run, except that one run goes last. So this is a shortest path over the blocks of dirty
/// places, with and without that run chosen. The counter stands before one block at most, whose run may go first,
/// unaddressed.
pub(super) fn plan(dirty: &[bool], counter: Option<usize>, park: Option<usize>, costs: &RunCosts) -> Vec<Run> {
    let blocks = blocks(dirty, [counter, park]);
    if blocks.is_empty() {
        return only_park(counter, park, costs).into_iter().collect();
    }

    // By the number of blocks that they cover.
    let mut cheapest = vec![Cheapest::default(); blocks.len() + 1];
    cheapest[0].without_ending = Some(Path::default());
    for first in 0..blocks.len() {
        let gap_start = if first == 0 { 0 } else { blocks[first - 1].end };
        let Cheapest { without_ending, with_ending } = std::mem::take(&mut cheapest[first]);
        for path in [without_ending, with_ending].into_iter().flatten() {
            for last in first..blocks.len() {
                let covers_all = first == 0 && last + 1 == blocks.len();
                let reached = &mut cheapest[last + 1];
                for run in runs_over(blocks[first].start..blocks[last].end, counter, gap_start) {
                    reached.offer_run(&path, &run, costs);
                    // An unaddressed run goes first, so it can be the last only if it is the only one.
                    if path.ending.is_empty() && (run.addressed || covers_all) {
                        reached.offer_ending(&path, Ending::after(run, park, costs));
                    }
                }
            }
        }
    }
    let complete = cheapest.pop().and_then(|all_blocks| all_blocks.with_ending);
    let Path { mut runs, ending, .. } = complete.unwrap_or_default();
    runs.sort_by_key(|run| run.addressed);
    runs.extend(ending);
    runs
}

/// The runs that can write `places`: an addressed one, and one from the counter if that stands in the gap before them.
fn runs_over(places: Range<usize>, counter: Option<usize>, gap_start: usize) -> impl Iterator<Item = Run> {
    let counter_in_gap = counter.filter(|counter| (gap_start..=places.start).contains(counter));
    let unaddressed = counter_in_gap.map(|counter| Run { places: counter..places.end, addressed: false });
    std::iter::once(Run { places, addressed: true }).chain(unaddressed)
}

/// The cheapest run that takes the counter to `park`, if it is not there.
fn only_park(counter: Option<usize>, park: Option<usize>, costs: &RunCosts) -> Option<Run> {
    let park = park.filter(|&park| Some(park) != counter)?;
    runs_over(park..park, counter, 0).min_by_key(|run| costs.of(run).at_the_end)
}

/// The last runs of a transfer.
struct Ending {
    cost: u32,
    runs: Vec<Run>,
}

impl Ending {
    /// Ends a transfer with `run`: by writing on up to `park`, or by setting the address to it.
    fn after(run: Run, park: Option<usize>, costs: &RunCosts) -> Self {
        let alone = |run: Run| Self { cost: costs.of(&run).at_the_end, runs: vec![run] };
        let Some(park) = park else { return alone(run) };
        let jump = Run { places: park..park, addressed: true };
        let cost_with_jump = costs.of(&run).in_the_middle + costs.of(&jump).at_the_end;
        let longer = Run { places: run.places.start..park, addressed: run.addressed };
        if park >= run.places.end && costs.of(&longer).at_the_end <= cost_with_jump {
            alone(longer)
        } else {
            Self { cost: cost_with_jump, runs: vec![run, jump] }
        }
    }
}

/// The stretches of marked places, also cut at `cuts`.
pub(super) fn blocks(marked: &[bool], cuts: [Option<usize>; 2]) -> Vec<Range<usize>> {
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for place in (0..marked.len()).filter(|&place| marked[place]) {
        match blocks.last_mut() {
            Some(block) if block.end == place && !cuts.contains(&Some(place)) => block.end += 1,
            _ => blocks.push(place..place + 1),
        }
    }
    blocks
}
