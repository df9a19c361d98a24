//! Shares a bounded resource among users, so that nobody can use up another's room.
//!
//! Each user has a reserve. What goes beyond the reserves comes from one pool, which is just large enough for a lone
//! user to reach the limit.

use std::collections::BTreeMap;

/// So many users can fill their reserves while another has the whole limit. Root has one more.
const RESERVES: usize = 32;

pub const PAGES: Quota = Quota { limit: 64, reserve: 8 };
pub const GLYPHS: Quota = Quota { limit: 1024, reserve: 64 };
/// Bytes in rows, the alert and scratch files. The reserve has room for two of the longest lines.
pub const TEXT: Quota = Quota { limit: 1 << 20, reserve: 128 << 10 };
/// Bytes of the fitted pictures on a user's pages. The reserve has room for one of 1920x1080.
pub const PICTURES: Quota = Quota { limit: 32 << 20, reserve: 4 << 20 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct User(pub u32);

impl User {
    pub const ROOT: Self = Self(0);
    /// Stands for a writer who is not known. The kernel gives this number to no user.
    pub const UNKNOWN: Self = Self(u32::MAX);
}

/// How much each user has.
#[derive(Clone, Debug, Default)]
pub struct Usage(BTreeMap<User, usize>);

impl Usage {
    pub fn of(&self, user: User) -> usize {
        self.0.get(&user).copied().unwrap_or(0)
    }

    pub fn total(&self) -> usize {
        self.0.values().sum()
    }

    pub fn add(&mut self, user: User, amount: usize) {
        if amount > 0 {
            *self.0.entry(user).or_default() += amount;
        }
    }

    pub fn remove(&mut self, user: User, amount: usize) {
        let Some(left) = self.0.get_mut(&user) else { return };
        *left = left.saturating_sub(amount);
        if *left == 0 {
            self.0.remove(&user);
        }
    }
}

impl FromIterator<(User, usize)> for Usage {
    fn from_iter<T: IntoIterator<Item = (User, usize)>>(amounts: T) -> Self {
        let mut usage = Self::default();
        for (user, amount) in amounts {
            usage.add(user, amount);
        }
        usage
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Quota {
    /// The most that one user may have.
    pub limit: usize,
    /// What a user may have although another has reached the limit.
    pub reserve: usize,
}

impl Quota {
    /// The most that there can ever be.
    pub const fn ceiling(self) -> usize {
        self.limit + (RESERVES + 1) * self.reserve
    }

    /// How much more `user` may take.
    pub fn room(self, usage: &Usage, user: User) -> usize {
        let taken_from_pool: usize = usage.0.values().map(|amount| amount.saturating_sub(self.reserve)).sum();
        let in_pool = (self.limit - self.reserve).saturating_sub(taken_from_pool);
        let in_reserve = self.reserve.saturating_sub(usage.of(user));
        let kept_for_root = if user == User::ROOT { 0 } else { self.reserve };
        (in_reserve + in_pool).min((self.ceiling() - kept_for_root).saturating_sub(usage.total()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUOTA: Quota = Quota { limit: 100, reserve: 10 };

    #[test]
    fn one_user_may_have_the_limit_whatever_others_keep_in_their_reserves() {
        let usage = Usage::from_iter([(User(1), 10), (User(2), 3)]);
        assert_eq!([User(1), User(2), User(3)].map(|user| QUOTA.room(&usage, user)), [90, 97, 100]);
    }

    #[test]
    fn users_who_take_all_they_can_leave_root_its_reserve() {
        let mut usage = Usage::default();
        let mut take_all = |user: User| {
            let room = QUOTA.room(&usage, user);
            usage.add(user, room);
            room
        };
        let taken: Vec<usize> = (1..=40).map(User).map(&mut take_all).collect();
        assert_eq!(taken, [&[100][..], &[10; 32], &[0; 7]].concat());
        assert_eq!(take_all(User::ROOT), 10);
        assert_eq!(usage.total(), QUOTA.ceiling());
        usage.remove(User(1), 25);
        assert_eq!((usage.of(User(1)), QUOTA.room(&usage, User(2))), (75, 15));
    }
}
