//! How long a page stays: until it is removed, or only while a program holds its `lifetime` open.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// How long a page that is meant to be held waits for its holder.
const HOLDER_WAIT: Duration = Duration::from_secs(1);

/// An open file that has written `open` or `modal` to a page's `lifetime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Holder(pub u64);

/// What can be written to `lifetime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LifetimeRequest {
    Kept,
    Open(Holder),
    Modal(Holder),
    /// What a held page reads as, and so what restoring a copy of one writes.
    Held,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Lifetime {
    #[default]
    Kept,
    /// The page is hidden, and goes at this time unless a holder has come.
    AwaitingHolder(Instant),
    /// The page goes when any of its holders is closed.
    Held {
        holders: BTreeSet<Holder>,
        /// Of a modal page. A newer one has a higher number.
        modal_order: Option<u64>,
    },
}

impl Lifetime {
    /// `order` is higher at each call.
    pub fn change(&mut self, request: LifetimeRequest, order: u64, now: Instant) {
        match request {
            LifetimeRequest::Kept => *self = Self::Kept,
            LifetimeRequest::Open(holder) => self.hold(holder, None),
            LifetimeRequest::Modal(holder) => self.hold(holder, Some(order)),
            LifetimeRequest::Held if self.is_kept() => *self = Self::AwaitingHolder(now + HOLDER_WAIT),
            LifetimeRequest::Held => {}
        }
    }

    fn hold(&mut self, holder: Holder, order: Option<u64>) {
        if let Self::Held { holders, modal_order } = self {
            holders.insert(holder);
            *modal_order = modal_order.or(order);
        } else {
            *self = Self::Held { holders: [holder].into(), modal_order: order };
        }
    }

    pub fn is_kept(&self) -> bool {
        matches!(self, Self::Kept)
    }

    pub fn is_held_by(&self, holder: Holder) -> bool {
        matches!(self, Self::Held { holders, .. } if holders.contains(&holder))
    }

    pub fn modal_order(&self) -> Option<u64> {
        if let Self::Held { modal_order, .. } = self { *modal_order } else { None }
    }

    /// When the page goes for want of a holder.
    pub fn deadline(&self) -> Option<Instant> {
        if let Self::AwaitingHolder(deadline) = self { Some(*deadline) } else { None }
    }
}
