//! Random changes to a sample.

use fastrand::Rng;

/// A copy of `sample` with a few changes, some of which put in one of `words`.
pub fn mutate(random: &mut Rng, sample: &[u8], words: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    let most_changes = 1 << random.u8(..5);
    for _ in 0..random.usize(1..=most_changes) {
        let (start, longest) = (random.usize(..=bytes.len()), 1 << random.u8(..6));
        let span = start..bytes.len().min(start + random.usize(1..=longest));
        let word = words[random.usize(..words.len())].as_ref();
        match random.u8(..16) {
            0 => bytes.insert(start, random.u8(..)),
            1 if !span.is_empty() => bytes[start] ^= 1 << random.u8(..8),
            2 if !span.is_empty() => bytes[start] = bytes[start].wrapping_add_signed(random.i8(-3..=3)),
            3 if !span.is_empty() => bytes[start] = random.u8(..16),
            4 if random.u8(..4) == 0 => bytes.truncate(start),
            5 | 6 => drop(bytes.drain(span)),
            7 => {
                let (copy, place) = (bytes[span].to_vec(), random.usize(..=bytes.len()));
                bytes.splice(place..place, copy);
            }
            8 => {
                let most = 1 << random.u8(..10);
                bytes.splice(start..start, word.repeat(random.usize(..most)));
            }
            9 | 10 => drop(bytes.splice(span, word.to_vec())),
            11 | 12 => bytes.iter_mut().skip(start).zip(word).for_each(|(old, new)| *old = *new),
            _ => drop(bytes.splice(start..start, word.to_vec())),
        }
    }
    bytes
}
