//! Makes a failing program as small as it can, and finds the first pass after which it fails.

use std::time::{Duration, Instant};

use anyhow::Result;
use prev_testgen::shrink::shrink;

use super::judge::{Failure, Stage, judge};
use super::setting::Setting;
use crate::stress::Case;

/// How many candidates share one link, where a failure shows only in native code.
const NATIVE_CANDIDATES: usize = 24;

/// Shrinks a case for as long as it fails at the same stage.
pub(super) fn shrink_failure(case: Case, mut failure: Failure, patience: Duration) -> Result<(Case, Failure)> {
    // The plainer way makes the plainer test.
    let direct = Setting { goes_through_text: false, ..failure.setting.clone() };
    if let Some(found) = judge(&[(&case, vec![direct])], failure.stage, |_| {})?.remove(0) {
        failure = found;
    }
    // A free-form program takes longer to compile than to link.
    let shares_links = matches!(failure.stage, Stage::BackEnd | Stage::NativeCode) && !case.language.is_free_form();
    let width = if shares_links { NATIVE_CANDIDATES } else { 1 };
    let start = Instant::now();
    let case = shrink(
        case,
        width,
        || start.elapsed() < patience,
        |candidates| -> Result<_> {
            let trials: Vec<_> = candidates.iter().map(|case| (case, vec![failure.setting.clone()])).collect();
            let verdicts = judge(&trials, failure.stage, |_| {})?;
            let mut failing = verdicts.into_iter().enumerate().filter_map(|(index, verdict)| Some((index, verdict?)));
            Ok(failing.find(|(_, found)| found.stage == failure.stage).map(|(index, found)| {
                failure = found;
                index
            }))
        },
    )?;
    Ok((case, failure))
}

/// The passes up to one that makes the case fail; none if it fails without any.
pub(super) fn guilty_passes(case: &Case, failure: &Failure) -> Result<Vec<String>> {
    if failure.stage == Stage::FrontEnd {
        return Ok(Vec::new());
    }
    let pipeline = failure.setting.pipeline();
    let fails_after = |length: usize| -> Result<bool> {
        let setting = Setting { passes: Some(pipeline[..length].to_vec()), ..failure.setting.clone() };
        Ok(judge(&[(case, vec![setting])], failure.stage, |_| {})?[0].is_some())
    };
    // Bisection: it fails after `high` passes, and not after `low - 1`.
    let mut low = 0;
    let mut high = pipeline.len();
    while low < high {
        let middle = low.midpoint(high);
        if fails_after(middle)? {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Ok(pipeline[..high].to_vec())
}
