//! `prevc generate`.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use prev_testgen::fair::{self, Feature};
use prev_testgen::invalid;

use super::{counted, show_progress};
use crate::output::Output;
use crate::session::{Failure, harmless, say, wrong_call};

#[derive(clap::Args)]
pub(crate) struct Generate {
    /// The folder for the programs; it is made if need be
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Each seed gives a series of its own, and always the same
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How many programs of the series to write; the first hundred grow in size
    #[arg(long, value_name = "N", default_value_t = 100)]
    count: usize,
    /// Use only these parts of the language [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = feature())]
    features: Option<Vec<Feature>>,
    /// Write programs with one mistake each; a hundred cover every rule
    #[arg(long)]
    invalid: bool,
}

pub(super) fn generate(call: &Generate) -> Result<ExitCode, Failure> {
    Output::File(call.output.clone()).judge(fs::create_dir_all(&call.output))?;
    let features = call.features.as_deref().unwrap_or(&Feature::ALL);
    for index in 0..call.count as u64 {
        show_progress(&format!("{index} of {}", call.count));
        let name = format!("{}{}_{index:04}", if call.invalid { "invalid" } else { "valid" }, call.seed);
        let files = if call.invalid {
            vec![("p22", invalid::generate(call.seed, index, features).into_bytes())]
        } else {
            let sample = fair::generate(call.seed, index, features);
            vec![("p22", sample.text.into_bytes()), ("out", sample.output)]
        };
        for (ending, bytes) in files {
            let path = call.output.join(&name).with_extension(ending);
            // Someone may have worked on it.
            if fs::read(&path).is_ok_and(|old| old != bytes) {
                show_progress("");
                return wrong_call(format!(
                    "`{}` exists with other contents; use another folder or seed",
                    path.display()
                ));
            }
            Output::File(path).write(&bytes, false)?;
        }
    }
    show_progress("");
    say(&(harmless(&format!("wrote {} to {}", counted(call.count, "program"), call.output.display())) + "\n"));
    Ok(ExitCode::SUCCESS)
}

fn feature() -> impl TypedValueParser<Value = Feature> {
    PossibleValuesParser::new(Feature::ALL.map(|feature| PossibleValue::new(feature.name()).help(feature.summary())))
        .try_map(|name| Feature::ALL.into_iter().find(|feature| feature.name() == name).ok_or("no such feature"))
}
