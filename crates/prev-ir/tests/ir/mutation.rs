//! Mutated text gets a diagnostic or is a program that everything else can handle.

use prev_ir::Interpreter;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{EVERY_FORM, read, through_dataflow, try_read};

fn survives(text: &[u8]) {
    let Ok(program) = try_read(text) else { return };
    read(&through_dataflow(&program));
    program.to_text().unwrap();
    // Any ending will do, but for a panic or a hang.
    _ = Interpreter::new(&program).unwrap().with_fuel(1000).run(&mut std::io::empty(), &mut std::io::sink());
}

/// The range of every word and list.
fn data(text: &str) -> Vec<std::ops::Range<usize>> {
    let (mut data, mut open, mut word) = (Vec::new(), Vec::new(), 0);
    for (at, separator) in text.match_indices([' ', '\n', '(', ')']) {
        data.extend((word < at).then_some(word..at));
        word = at + 1;
        match separator {
            "(" => open.push(at),
            ")" => data.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    data
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn changed_bytes(changes in prop::collection::vec((any::<Index>(), 0..3usize, any::<Option<u8>>()), 1..4)) {
        let mut text = EVERY_FORM.as_bytes().to_vec();
        for (place, removed, added) in changes {
            let start = place.index(text.len() - removed);
            text.splice(start..start + removed, added);
        }
        survives(&text);
    }

    /// Whole words and lists take each other's places, which gets past the reader far more often.
    #[test]
    fn exchanged_parts(changes in prop::collection::vec(any::<(Index, Index)>(), 1..3), printed: bool) {
        let mut text = if printed { through_dataflow(&read(EVERY_FORM)) } else { EVERY_FORM.to_owned() };
        for (to, from) in changes {
            let data = data(&text);
            let part = text[from.get(&data).clone()].to_owned();
            text.replace_range(to.get(&data).clone(), &part);
        }
        survives(text.as_bytes());
    }
}
