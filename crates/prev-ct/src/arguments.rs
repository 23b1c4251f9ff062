//! What goes into the exposed function and what comes out, and their text on a command line.

use std::fmt;

use crate::Checked;
use crate::faults::count;
use crate::read::parse_number;

/// A parameter of the exposed function. Displays as in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter<'a> {
    pub(crate) name: &'a str,
    pub(crate) length: Option<usize>,
}

impl<'a> Parameter<'a> {
    /// Its name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// How many bytes it has, if it is an array.
    pub fn length(&self) -> Option<usize> {
        self.length
    }
}

/// An input of the exposed function. Displays as [`Checked::parse_arguments`] reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// For a plain parameter.
    Number(u64),
    /// For an array parameter of this length.
    Bytes(Vec<u8>),
}

/// Why some arguments do not suit the exposed function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentError(String);

/// The end of a run. Displays as the result in decimal and then each array in hexadecimal, a line each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(crate) result: u64,
    pub(crate) arrays: Vec<Vec<u8>>,
}

impl Outcome {
    /// What the exposed function returned.
    pub fn result(&self) -> u64 {
        self.result
    }

    /// What its array parameters hold now, in their order.
    pub fn arrays(&self) -> &[Vec<u8>] {
        &self.arrays
    }

    /// The outcome of a call that was made in some other way, and left its arguments like this.
    #[doc(hidden)]
    pub fn new(result: u64, arguments: Vec<Argument>) -> Outcome {
        let bytes = |argument| if let Argument::Bytes(bytes) = argument { Some(bytes) } else { None };
        Outcome { result, arrays: arguments.into_iter().filter_map(bytes).collect() }
    }
}

impl Checked {
    /// The parameters of the exposed function.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = Parameter<'_>> {
        let vars = self.exposed().params.iter().map(|&param| &self.vars[param]);
        vars.map(|var| Parameter { name: &var.name, length: var.length() })
    }

    /// Reads one word for each parameter: a decimal or `0x` number, or two hexadecimal digits for each byte.
    pub fn parse_arguments(&self, words: &[impl AsRef<str>]) -> Result<Vec<Argument>, ArgumentError> {
        self.check_count(words.len())?;
        let parse = |(parameter, word): (Parameter, &str)| {
            let argument = match parameter.length {
                None => parse_number(word).map(Argument::Number),
                Some(length) => parse_hex(word).filter(|bytes| bytes.len() == length).map(Argument::Bytes),
            };
            argument.ok_or_else(|| ArgumentError(format!("`{parameter}` takes {}", parameter.form())))
        };
        self.parameters().zip(words.iter().map(AsRef::as_ref)).map(parse).collect()
    }

    pub(crate) fn check_arguments(&self, arguments: &[Argument]) -> Result<(), ArgumentError> {
        self.check_count(arguments.len())?;
        let length = |argument: &Argument| if let Argument::Bytes(bytes) = argument { Some(bytes.len()) } else { None };
        match self.parameters().zip(arguments).find(|(parameter, argument)| parameter.length != length(argument)) {
            Some((parameter, _)) => Err(ArgumentError(format!("the argument for `{parameter}` does not suit it"))),
            None => Ok(()),
        }
    }

    fn check_count(&self, given: usize) -> Result<(), ArgumentError> {
        let wanted = self.parameters().len();
        if given == wanted {
            return Ok(());
        }
        Err(ArgumentError(format!("`{}` takes {}, but is given {given}", self.heading(), count(wanted, "argument"))))
    }

    /// The exposed function's name and parameters, as in the source.
    pub(crate) fn heading(&self) -> String {
        let parameters: Vec<String> = self.parameters().map(|parameter| parameter.to_string()).collect();
        format!("{}({})", self.name(), parameters.join(", "))
    }
}

impl Parameter<'_> {
    /// How its argument is written.
    pub(crate) fn form(&self) -> String {
        match self.length {
            None => "a number of 64 bits, decimal or with 0x".to_owned(),
            Some(length) => format!("{} hexadecimal digits", 2 * length),
        }
    }
}

fn parse_hex(word: &str) -> Option<Vec<u8>> {
    let (pairs, []) = word.as_bytes().as_chunks() else { return None };
    let digit = |digit: u8| char::from(digit).to_digit(16);
    pairs.iter().map(|&[high, low]| Some((digit(high)? * 16 + digit(low)?) as u8)).collect()
}

fn write_hex(out: &mut fmt::Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))
}

impl fmt::Display for Parameter<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)?;
        self.length.map_or(Ok(()), |length| write!(out, "[{length}]"))
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Argument::Number(number) => write!(out, "{number}"),
            Argument::Bytes(bytes) => write_hex(out, bytes),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.result)?;
        self.arrays.iter().try_for_each(|bytes| write_hex(out, bytes).and_then(|()| writeln!(out)))
    }
}

impl fmt::Display for ArgumentError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ArgumentError {}
