//! The format strings of `printf` and `scanf`.

use invar_c_preprocessor::Abi;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Format {
    /// The bytes that stand for themselves.
    pub plain: u32,
    pub directives: Vec<Directive>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Directive {
    /// `'`: the locale decides how long the number is.
    pub is_localised: bool,
    /// `#`
    pub is_alternative: bool,
    pub width: Count,
    pub precision: Count,
    pub modifier: Modifier,
    pub conversion: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Count {
    Absent,
    Given(u32),
    /// `*`: for `printf` an argument gives it, and `scanf` stores nothing.
    Star,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Modifier {
    None,
    Char,
    Short,
    Long,
    LongLong,
    Size,
    LongDouble,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Print,
    Scan,
}

impl Format {
    /// `None` for what ISO C does not define, such as numbered arguments.
    pub(super) fn parse(mut text: &[u8], dialect: Dialect) -> Option<Self> {
        let mut format = Self::default();
        while let Some(byte) = text.split_off_first() {
            if *byte == b'%' && !skip(&mut text, b"%") {
                format.directives.push(directive(&mut text, dialect)?);
            } else {
                format.plain = format.plain.checked_add(1)?;
            }
        }
        Some(format)
    }
}

impl Modifier {
    pub(super) fn integer_bits(self, abi: &Abi) -> u8 {
        match self {
            Self::None => abi.int_bits,
            Self::Char => 8,
            Self::Short => 16,
            Self::Long => abi.long_bits,
            Self::LongLong | Self::LongDouble => 64,
            Self::Size => abi.pointer_bits,
        }
    }
}

fn skip(text: &mut &[u8], prefix: &[u8]) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn directive(text: &mut &[u8], dialect: Dialect) -> Option<Directive> {
    let is_flag = |byte: &&u8| dialect == Dialect::Print && b"-+ #0'".contains(byte);
    let flags = text.split_off(..text.iter().take_while(is_flag).count())?;
    let width = count(text)?;
    let precision = match dialect {
        Dialect::Print if skip(text, b".") => match count(text)? {
            Count::Absent => Count::Given(0),
            precision => precision,
        },
        // The width of a field that is not stored does not matter.
        Dialect::Scan if width == Count::Star => count(text).map(|_| Count::Absent)?,
        _ => Count::Absent,
    };
    let modifiers: [(&[u8], _); 8] = [
        (b"hh", Modifier::Char),
        (b"h", Modifier::Short),
        (b"ll", Modifier::LongLong),
        (b"l", Modifier::Long),
        (b"j", Modifier::LongLong),
        (b"z", Modifier::Size),
        (b"t", Modifier::Size),
        (b"L", Modifier::LongDouble),
    ];
    let modifier = modifiers.into_iter().find(|each| skip(text, each.0)).map_or(Modifier::None, |each| each.1);
    let mut conversion = *text.split_off_first()?;
    if conversion == b'[' && dialect == Dialect::Scan {
        skip(text, b"^");
        // A set's first member may be the closing bracket.
        text.split_off(..text.iter().skip(1).position(|&byte| byte == b']')? + 2)?;
        conversion = b's';
    }
    let (is_localised, is_alternative) = (flags.contains(&b'\''), flags.contains(&b'#'));
    b"diouxXaAeEfFgGcspn".contains(&conversion).then_some(Directive {
        is_localised,
        is_alternative,
        width,
        precision,
        modifier,
        conversion,
    })
}

fn count(text: &mut &[u8]) -> Option<Count> {
    if skip(text, b"*") {
        return Some(Count::Star);
    }
    let digits = text.split_off(..text.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    if digits.is_empty() { Some(Count::Absent) } else { str::from_utf8(digits).ok()?.parse().ok().map(Count::Given) }
}
