//! Envelopes made from a seed, with each part of an error under a key that suggests another.

use apifault::envelope::{Envelope, Member, Members};

pub struct Generated<const SEED: u64>;

const KEYS: [&str; 12] = [
    "code",
    "data",
    "detail",
    "error",
    "errors",
    "id",
    "message",
    "name",
    "reason",
    "retry_after",
    "status",
    "type",
];

/// SplitMix64's output for this seed and draw, below `bound`.
const fn draw(seed: u64, number: usize, bound: usize) -> usize {
    let mut bits = (seed * 100 + number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits ^ (bits >> 31)) % bound as u64) as usize
}

const fn shuffled<T: Copy, const N: usize>(
    mut items: [T; N],
    seed: u64,
    first_draw: usize,
) -> [T; N] {
    let mut at = 1;
    while at < N {
        items.swap(at, draw(seed, first_draw + at, at + 1));
        at += 1;
    }
    items
}

/// `N` of the seed's nine members, from the one at `first` on.
const fn members<const N: usize>(seed: u64, first: usize) -> [(&'static str, Member); N] {
    use Member::*;
    let parts = [
        [Code, CodeNumber][draw(seed, 0, 2)],
        [Details, OrNull(&Details), FlatDetails, FlatDetails][draw(seed, 1, 4)],
        [Status, StatusText, Text("error")][draw(seed, 2, 3)],
        [Param, OrNull(&Param)][draw(seed, 3, 2)],
        [Retryable, Bool(false)][draw(seed, 4, 2)],
        Type,
        Message,
        RequestId,
        RetryAfterMs,
    ];
    let (keys, parts) = (shuffled(KEYS, seed, 10), shuffled(parts, seed, 30));
    let (mut members, mut at) = ([("", Null); N], 0);
    while at < N {
        members[at] = (keys[first + at], parts[first + at]);
        at += 1;
    }
    members
}

impl<const SEED: u64> Generated<SEED> {
    const INNER: Members = &members::<6>(SEED, 3);
}

impl<const SEED: u64> Envelope for Generated<SEED> {
    const BODY: Members = {
        let inner = [Member::Object(Self::INNER), Member::ObjectInArray(Self::INNER)];
        let [first, second, third] = members(SEED, 0);
        &[first, (shuffled(KEYS, SEED, 10)[9], inner[draw(SEED, 5, 2)]), second, third]
    };
}

/// The keys that a flat detail cannot have. `None` if the details are not flat.
pub fn keys_beside_flat_details(members: Members) -> Option<Vec<&'static str>> {
    let is_flat = |member: &Member| matches!(member, Member::FlatDetails);
    members.iter().find_map(|(_, member)| match member {
        Member::FlatDetails => {
            Some(members.iter().filter(|one| !is_flat(&one.1)).map(|one| one.0).collect())
        }
        Member::Object(inner) | Member::ObjectInArray(inner) | Member::OptionalObject(inner) => {
            keys_beside_flat_details(inner)
        }
        _ => None,
    })
}
