//! The source of a generator's choices: random at first, and replayed from a record when a failure is shrunk.
//!
//! A generator gives a valid program for any choices, and its simplest for zeros. So shrinking only has to make
//! the record smaller, knows no language, and cannot bring in undefined behaviour.

use std::collections::VecDeque;

use fastrand::Rng;

/// The choices that went into one part of a program, such as a statement, and into the parts within it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// A part can stand in for another of the same kind.
    pub kind: &'static str,
    pub choices: Vec<u64>,
    pub parts: Vec<Record>,
}

pub struct Dice {
    source: Source,
    /// The parts that have begun and not ended.
    open: Vec<Record>,
    /// How many names have been given out.
    names: u32,
}

enum Source {
    Random {
        rng: Rng,
        seed: u64,
    },
    /// What is left of each open part. One that has run out gives zeros.
    Replay(Vec<(VecDeque<u64>, VecDeque<Record>)>),
}

/// Integers at which arithmetic, immediates or division by constants change their ways.
const EDGES: &[i64] = &[
    255,
    256,
    2047,
    2048,
    -2048,
    -2049,
    4096,
    65535,
    1000003,
    1000000007,
    0x7fff_f800,
    0x7fff_ffff,
    0x8000_0000,
    -0x8000_0000,
    -0x8000_0001,
    0xffff_ffff,
    0x1_0000_0000,
    1 << 62,
    -(1 << 62),
    i64::MAX,
    i64::MAX - 1,
    i64::MIN,
    i64::MIN + 1,
];

impl Dice {
    pub fn random(seed: u64) -> Dice {
        Dice { source: Source::Random { rng: Rng::with_seed(seed), seed }, open: vec![Record::default()], names: 0 }
    }

    pub fn replay(record: Record) -> Dice {
        let source = Source::Replay(vec![(record.choices.into(), record.parts.into())]);
        Dice { source, open: vec![Record::default()], names: 0 }
    }

    pub fn into_record(mut self) -> Record {
        self.open.swap_remove(0)
    }

    pub fn begin(&mut self, kind: &'static str) {
        self.open.push(Record { kind, ..Record::default() });
        if let Source::Replay(left) = &mut self.source {
            let part = left.last_mut().and_then(|(_, parts)| parts.pop_front()).unwrap_or_default();
            left.push((part.choices.into(), part.parts.into()));
        }
    }

    pub fn end(&mut self) {
        if let Source::Replay(left) = &mut self.source {
            left.pop();
        }
        let part = self.open.pop().expect("a part has begun");
        self.open.last_mut().expect("the whole program is still open").parts.push(part);
    }

    fn draw(&mut self, random: impl FnOnce(&mut Rng, u64) -> u64, legal: impl FnOnce(u64) -> u64) -> u64 {
        let choice = match &mut self.source {
            Source::Random { rng, seed } => random(rng, *seed),
            Source::Replay(left) => legal(left.last_mut().and_then(|(choices, _)| choices.pop_front()).unwrap_or(0)),
        };
        self.open.last_mut().expect("the whole program is open").choices.push(choice);
        choice
    }

    pub fn below(&mut self, limit: usize) -> usize {
        let limit = limit as u64;
        self.draw(|rng, _| rng.u64(..limit), |choice| choice % limit) as usize
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.draw(|rng, _| u64::from(rng.u64(..100) < percent), |choice| choice.min(1)) == 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// Picks from things in scope, and likes the latest best, so that statements work on the same few.
    pub fn recent<'a, T: Clone + 'a>(&mut self, options: impl Iterator<Item = &'a T>) -> Option<T> {
        let options: Vec<&T> = options.collect();
        let (count, last) = (options.len() as u64, options.len().checked_sub(1)?);
        let back = self.draw(|rng, _| rng.u64(..count).min(rng.u64(..count)), |choice| choice % count);
        Some(options[last - back as usize].clone())
    }

    /// Picks by weight; the first option must always be possible.
    ///
    /// Each seed drops some options and favours others. Programs that do a few things often find more than
    /// programs that do everything once.
    pub fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let random = |rng: &mut Rng, seed: u64| {
            let mut taste = Rng::with_seed(seed.rotate_left(32) ^ options.len() as u64);
            let mut total = 0;
            let mut chosen = 0;
            for (index, (weight, _)) in options.iter().enumerate() {
                let liking = [0, 1, 1, 1, 4][taste.usize(..5)];
                let weight = if index == 0 { *weight } else { weight * liking };
                total += weight;
                if weight > 0 && rng.u32(..total) < weight {
                    chosen = index;
                }
            }
            chosen as u64
        };
        let legal = |choice| if options.get(choice as usize).is_some_and(|option| option.0 > 0) { choice } else { 0 };
        options[self.draw(random, legal) as usize].1
    }

    /// An integer: mostly small, often at an edge.
    pub fn integer(&mut self) -> i64 {
        let random = |rng: &mut Rng, _| {
            let integer = match rng.u32(..20) {
                0..9 => rng.i64(0..10),
                9..13 => rng.i64(-20..100),
                13..16 => EDGES[rng.usize(..EDGES.len())],
                16..18 => (1i64 << rng.u32(..64)).wrapping_add(rng.i64(-1..=1)),
                _ => rng.i64(..) >> rng.u32(..56),
            };
            integer as u64
        };
        self.draw(random, |choice| choice) as i64
    }

    /// A name that nothing else has.
    pub fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Numbers for a program to read.
    pub fn input(&mut self) -> String {
        self.begin("input");
        let numbers: Vec<String> = (0..self.below(40)).map(|_| self.integer().to_string()).collect();
        self.end();
        numbers.join(" ")
    }
}
