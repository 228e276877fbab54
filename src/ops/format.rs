//! Values as text, into a string or to the host's write function.
#![forbid(unsafe_code)]

use super::scalar_text::{real_text, write_escaped};
use super::walk::{Parts, unshared_size};
use crate::abi::*;
use crate::error::{Result, check_flags, error};
use crate::memory::{Buffer, Stack, Table, TextBuffer};
use crate::seq::{Demand, LoopCheck, Reader};
use crate::value::callback::Write;
use crate::value::{Pair, PairData, Text, Value, View};

/// The host's write function gets about this much at a time.
const CHUNK: usize = 4096;

/// Shared containers can double the text at each level. After this many the value is measured, so
/// that one which could never fit is refused without the work.
const SUSPICIOUS_SHARING: u64 = 4096;

struct Output {
    bytes: Buffer<u8>,
    written: u64,
}

impl Output {
    #[inline]
    fn check_length(length: u64) -> Result<()> {
        if length > MINI_MAX_FORMAT as u64 {
            return Err(error!(MINI_ERR_LIMIT, "the text would pass {} bytes", MINI_MAX_FORMAT));
        }
        Ok(())
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.written += bytes.len() as u64;
        Output::check_length(self.written)?;
        Ok(self.bytes.extend(bytes.iter().copied())?)
    }

    fn print(&mut self, text: std::fmt::Arguments<'_>) -> Result<()> {
        self.write(&TextBuffer::<32>::format(text))
    }
}

/// Where a list in Curv's style has got to.
#[derive(Clone, Copy, PartialEq)]
enum Stretch {
    None,
    Characters,
    Others,
}

struct Frame {
    parts: Parts,
    kind: u8,
    /// Its address, if a part may refer back to it.
    shared: Option<u64>,
    is_first: bool,
    stretch: Stretch,
    /// The address at which a chain runs into itself, or 0. Sought at its first shared pair.
    loop_start: Option<u64>,
}

/// `None` for a value with no parts.
#[inline]
fn opening(value: &Value) -> Option<&'static [u8]> {
    match value.kind() {
        MINI_KIND_LIST => Some(b"["),
        MINI_KIND_TUPLE => Some(b"("),
        MINI_KIND_PERMUTATION => Some(b"<"),
        MINI_KIND_PAIR => Some(b"~["),
        _ => None,
    }
}

pub struct Formatter {
    out: Output,
    host: Option<Write>,
    flags: u64,
    /// The open containers that are shared, with their labels, or 0 before they need one.
    ancestors: Table<u64>,
    labels: u64,
}

impl Formatter {
    pub fn new(flags: u64, host: Option<Write>) -> Result<Formatter> {
        let flags = check_flags(flags, MINI_FORMAT_QUOTED | MINI_FORMAT_CHARACTER_RUNS)?;
        let out = Output { bytes: Buffer::new(), written: 0 };
        Ok(Formatter { out, host, flags, ancestors: Table::new(), labels: 0 })
    }

    pub fn into_string(self) -> Result<Value> {
        Ok(Text::from_bytes(&self.out.bytes)?.into())
    }

    /// Passes the text so far to the host, if there is at least `least` of it.
    pub fn flush(&mut self, least: usize) -> Result<()> {
        if let Some(host) = self.host.filter(|_| self.out.bytes.len() >= least) {
            host.call(&self.out.bytes)?;
            self.out.bytes.clear();
        }
        Ok(())
    }

    pub fn join(&mut self, items: &Value, separator: &[u8]) -> Result<()> {
        let mut reader = Reader::open(items, Demand::Whole)?;
        reader.each(|item, index| {
            if index > 1 {
                self.out.write(separator)?;
            }
            self.value(&item)?;
            self.flush(CHUNK)
        })?;
        self.flush(1)
    }

    pub fn format(&mut self, value: &Value) -> Result<()> {
        // The value stays busy through the last write too.
        let _busy = Parts::open(value, 1)?;
        self.value(value)?;
        self.flush(1)
    }

    #[inline]
    fn value(&mut self, value: &Value) -> Result<()> {
        if opening(value).is_some() { self.nested(value) } else { self.scalar(value) }
    }

    fn nested(&mut self, value: &Value) -> Result<()> {
        let (mut open, mut shared_count) = (Stack::new(), 0);
        self.begin(value, 1, true)?.map(|frame| open.push(frame)).transpose()?;
        while let Some(frame) = open.top() {
            self.flush(CHUNK)?;
            let Some(part) = frame.parts.next() else {
                self.close(frame)?;
                open.pop();
                continue;
            };
            let may_recur = frame.parts.is_shared(&part);
            if frame.parts.is_at_tail() {
                match part.view() {
                    View::Nil => continue,
                    // A tail goes on in the same brackets, unless something is to refer to it.
                    View::Pair(pair) if !(may_recur && self.needs_label(frame, pair)) => {
                        frame.parts.enter(&part)?;
                        continue;
                    }
                    _ => self.out.write(b" | ")?,
                }
            } else if !self.separate(frame, &part)? {
                continue;
            }
            if opening(&part).is_none() {
                self.scalar(&part)?;
                continue;
            }
            let inner = self.begin(&part, frame.parts.depth_of(&part), may_recur)?;
            if may_recur && inner.is_some() {
                shared_count += 1;
                if shared_count == SUSPICIOUS_SHARING {
                    // Each part takes at least a byte.
                    Output::check_length(unshared_size(value)?)?;
                }
            }
            inner.map(|inner| open.push(inner)).transpose()?;
        }
        Ok(())
    }

    /// Whether a shared pair in a chain is open already, or is where the chain comes round to.
    fn needs_label(&self, frame: &mut Frame, pair: &Pair) -> bool {
        let find_loop = || self.loop_start(pair).unwrap_or(0);
        self.ancestors.get(pair.address()).is_some()
            || *frame.loop_start.get_or_insert_with(find_loop) == pair.address()
    }

    /// The first pair that the tails from `first` reach twice, unless they reach an open one.
    fn loop_start(&self, first: &Pair) -> Option<u64> {
        let chain = || {
            let next = |pair: &Pair| pair.tail().downcast::<PairData>().cloned();
            std::iter::successors(Some(first.clone()), next)
                .take_while(|pair| self.ancestors.get(pair.address()).is_none())
        };
        let mut check = LoopCheck::default();
        let lap = chain().find_map(|pair| check.step(&pair))?;
        let mut a_lap_apart = chain().zip(chain().skip(lap as usize));
        a_lap_apart.find_map(|(a, b)| (a.address() == b.address()).then(|| a.address()))
    }

    fn shows_runs(&self, kind: u8) -> bool {
        kind == MINI_KIND_LIST && self.flags & MINI_FORMAT_CHARACTER_RUNS != 0
    }

    /// Writes what goes before a part. Returns false if that took care of the part too.
    fn separate(&mut self, frame: &mut Frame, part: &Value) -> Result<bool> {
        let is_first = std::mem::replace(&mut frame.is_first, false);
        if !self.shows_runs(frame.kind) {
            let separator: &[u8] = if frame.kind == MINI_KIND_PERMUTATION { b" " } else { b", " };
            return self.out.write(if is_first { b"" } else { separator }).map(|()| true);
        }
        let character = part.lend().bytes().filter(|bytes| {
            bytes.len() <= 4 && str::from_utf8(bytes).is_ok_and(|text| text.chars().count() == 1)
        });
        let stretch = if character.is_some() { Stretch::Characters } else { Stretch::Others };
        self.out.write(match (std::mem::replace(&mut frame.stretch, stretch), character) {
            (Stretch::None, Some(_)) => b"\"",
            (Stretch::None, None) => b"[",
            (Stretch::Characters, Some(_)) => b"",
            (Stretch::Characters, None) => b"\"++[",
            (Stretch::Others, Some(_)) => b"]++\"",
            (Stretch::Others, None) => b",",
        })?;
        character.map(|bytes| write_escaped(bytes, |piece| self.out.write(piece))).transpose()?;
        Ok(character.is_none())
    }

    /// Writes a value whole, or else its opening and returns its frame.
    fn begin(&mut self, value: &Value, depth: i64, may_recur: bool) -> Result<Option<Frame>> {
        let Some(opening) = opening(value) else { return self.scalar(value).map(|()| None) };
        let opening = if self.shows_runs(value.kind()) { b"" } else { opening };
        if let Some(label) = self.ancestors.get_mut(value.address()) {
            if *label == 0 {
                self.labels += 1;
                *label = self.labels;
            }
            return self.out.print(format_args!(">{label}")).map(|()| None);
        }
        let shared = may_recur.then(|| value.address());
        shared.map(|address| self.ancestors.insert(address, 0)).transpose()?;
        self.out.write(opening)?;
        Ok(Parts::open(value, depth)?.map(|parts| Frame {
            parts,
            kind: value.kind(),
            shared,
            is_first: true,
            stretch: Stretch::None,
            loop_start: None,
        }))
    }

    fn close(&mut self, frame: &Frame) -> Result<()> {
        self.out.write(match (frame.kind, frame.stretch) {
            (kind, Stretch::None) if self.shows_runs(kind) => b"[]",
            (_, Stretch::Characters) => b"\"",
            (MINI_KIND_TUPLE, _) => b")",
            (MINI_KIND_PERMUTATION, _) => b">",
            _ => b"]",
        })?;
        match frame.shared.and_then(|address| self.ancestors.remove(address)) {
            Some(label @ 1..) => self.out.print(format_args!("<{label}")),
            _ => Ok(()),
        }
    }

    fn scalar(&mut self, value: &Value) -> Result<()> {
        let out = &mut self.out;
        match value.view() {
            View::Nil => out.write(b"nil"),
            View::Bool(flag) => out.print(format_args!("{flag}")),
            View::Int(int) => out.write(itoa::Buffer::new().format(int).as_bytes()),
            View::Real(real) => out.write(&real_text(real)),
            View::Pointer(address) => out.print(format_args!("<pointer {address:#x}>")),
            View::String(text) if self.flags == 0 => out.write(text.items()),
            View::String(text) => {
                out.write(b"\"")?;
                write_escaped(text.items(), |piece| out.write(piece))?;
                out.write(b"\"")
            }
            View::Object(object) => {
                if object.write(self.flags, |piece| out.write(piece))? {
                    return Ok(());
                }
                [b"<", object.name().unwrap_or(b"object"), b">"]
                    .into_iter()
                    .try_for_each(|piece| out.write(piece))
            }
            _ => out.write(b"<sequence>"),
        }
    }
}
