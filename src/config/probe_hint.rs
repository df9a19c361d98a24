//! A profile's `[[probe]]` tables.

use serde::Deserialize;

use crate::hardware::bus::Address;

/// How likely it is that a device is a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Likelihood {
    /// No command is suggested, as it would write to the registers of whatever is there.
    Unlikely,
    Possible,
    /// Displays are shipped with this address.
    Likely,
}

/// Where `lcdfs probe` suggests a profile.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProbeHint {
    pub addresses: Vec<u8>,
    pub likelihood: Likelihood,
    /// Of the profiles at an address, the lowest is tried first. That one must do no harm to a display that needs
    /// another.
    pub order: u8,
    /// The address of a light chip that must answer too, which tells boards with one controller apart.
    pub light: Option<u8>,
    /// What is said of these addresses. The first profile that has this speaks for all.
    pub what: Option<String>,
    /// A further line about this profile.
    pub note: Option<String>,
}

impl ProbeHint {
    pub fn fits(&self, address: Address, others: &[Address]) -> bool {
        let light_answers = self.light.is_none_or(|light| others.iter().any(|other| other.get() == light));
        self.addresses.contains(&address.get()) && light_answers
    }
}
