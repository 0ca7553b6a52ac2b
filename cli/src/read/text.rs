//! From bytes, however they were saved, to text with plain line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Line, Notes};

const MAX_MEBIBYTES: u64 = 64;

pub fn load(path: &Path) -> Result<Vec<u8>> {
    read_all(File::open(path)?)
}

pub fn read_all(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = MAX_MEBIBYTES << 20;
    source.take(most + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= most, "the file is larger than the limit of {MAX_MEBIBYTES} MiB");
    Ok(bytes)
}

/// A byte-order mark comes first, then `requested`, then what the bytes themselves show.
pub fn decode(bytes: &[u8], requested: Option<&str>, notes: &mut Notes) -> Result<String> {
    for (magic, kind) in
        [(&b"PK\x03\x04"[..], "a zip file or a workbook"), (b"\x1f\x8b", "compressed")]
    {
        ensure!(
            !bytes.starts_with(magic),
            "the file is {kind}: unpack it, or save the sheet as CSV"
        );
    }
    let is_utf32 = bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff");
    ensure!(!is_utf32, "the file is in UTF-32: save it as UTF-8");
    let named = |name: &str| {
        Encoding::for_label(name.as_bytes()).with_context(|| format!("unknown --encoding {name}"))
    };
    let requested = requested.map(named).transpose()?;
    let (text, encoding, is_damaged) =
        requested.unwrap_or_else(|| detect(bytes, notes)).decode(bytes);
    // DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside one.
    let text = text
        .trim_end_matches(['\u{1a}', '\0'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{feff}', "");
    ensure!(!text.contains('\0'), "the file is not text");
    if let Some(at) = text.find('\u{fffd}').filter(|_| is_damaged) {
        let line = Line(text[..at].matches('\n').count() + 1);
        let name = encoding.name();
        let error =
            anyhow!("not valid {name}: mend the line, or name the encoding with --encoding");
        return Err(error.context(line));
    }
    Ok(text)
}

fn detect(bytes: &[u8], notes: &mut Notes) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    // Network files are mostly ASCII, which UTF-16 pads with zeros on one side.
    let start = &bytes[..bytes.len().min(1024)];
    for (offset, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        if start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4
        {
            return encoding;
        }
    }
    if let Some(declared) = declared_in_xml(start) {
        return declared;
    }
    // A stray byte in UTF-8 is damage to report, not a reason to garble every other name.
    let mut accented = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        accented += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if stray <= accented {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    notes.push(format!(
        "not UTF-8, so read as {}; if names look wrong, use --encoding",
        guess.name()
    ));
    guess
}

/// A declaration of Unicode is not believed: editors that convert a file leave it as it was.
fn declared_in_xml(start: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(start);
    let xmlparser::Token::Declaration { encoding, .. } =
        xmlparser::Tokenizer::from(&*start).next()?.ok()?
    else {
        return None;
    };
    Encoding::for_label(encoding?.as_bytes()).filter(|it| it.output_encoding() != UTF_8)
}

/// Turns byte offsets into line numbers.
pub(super) struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    pub fn at(&self, offset: usize) -> Line {
        Line(self.0.partition_point(|&end| end < offset) + 1)
    }
}
