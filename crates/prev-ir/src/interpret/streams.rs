//! Input, and the print log. The program reads and writes as it does under the native runtime.

use std::fmt::Arguments;
use std::io::{BufRead, BufReader, Read, Write};

use prev_source::internal::Patient;

use super::FaultKind;

pub(super) struct Streams<'a> {
    input: BufReader<Patient<&'a mut dyn Read>>,
    /// Once the input has ended it stays so, even on a terminal.
    ended: bool,
    output: Patient<&'a mut dyn Write>,
}

type Outcome<T> = Result<T, FaultKind>;

fn written(outcome: std::io::Result<()>) -> Outcome<()> {
    outcome.map_err(|error| FaultKind::Output(error.kind()))
}

impl<'a> Streams<'a> {
    pub(super) fn new(input: &'a mut dyn Read, output: &'a mut dyn Write) -> Self {
        Streams { input: BufReader::new(Patient(input)), ended: false, output: Patient(output) }
    }

    pub(super) fn put_char(&mut self, word: i64) -> Outcome<()> {
        written(self.output.write_all(&[word as u8]))
    }

    pub(super) fn put(&mut self, text: Arguments) -> Outcome<()> {
        written(self.output.write_fmt(text))
    }

    pub(super) fn flush(&mut self) -> Outcome<()> {
        written(self.output.flush())
    }

    pub(super) fn get_char(&mut self) -> Outcome<i64> {
        Ok(self.take(|_| true)?.map_or(-1, i64::from))
    }

    pub(super) fn get_int(&mut self) -> Outcome<i64> {
        while self.take(|byte| matches!(byte, b' ' | b'\t'..=b'\r'))?.is_some() {}
        let sign = self.take(|byte| byte == b'-' || byte == b'+')?;
        let mut number = 0i64;
        while let Some(digit) = self.take(|byte| byte.is_ascii_digit())? {
            number = number.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        }
        Ok(if sign == Some(b'-') { number.wrapping_neg() } else { number })
    }

    /// Reads the next byte if it is wanted. Input that cannot be read has ended.
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> Outcome<Option<u8>> {
        if self.input.buffer().is_empty() && !self.ended {
            self.flush()?;
            self.ended = self.input.fill_buf().map_or(true, <[u8]>::is_empty);
        }
        let byte = self.input.buffer().first().copied().filter(|&byte| wanted(byte));
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }
}
