//! The functions whose result does not follow from their arguments.

use compact_str::{CompactString, format_compact};

use crate::function::context::Context;
use crate::function::datatype::Xsd;
use crate::function::failure::{Failure, Outcome};
use crate::function::term::Term;
use crate::function::value::moment::Moment;
use crate::function::value::number::Number;
use crate::function::value::plain_text;

/// No source and no `fx:bnode` makes a label that begins so.
pub fn blank(arguments: &[&Term], context: &mut Context) -> Outcome {
    Ok(Term::blank(match arguments {
        [key] => {
            let (item, expression) = context.scope();
            format_compact!("keyed-{item:x}-{expression:x}-{}", plain_text(key)?)
        }
        _ => {
            let (item, draw) = context.draw();
            format_compact!("new-{item:x}-{draw:x}")
        }
    }))
}

/// In UTC, where the engine takes the zone of its machine.
pub fn now(_: &[&Term], context: &mut Context) -> Outcome {
    let moment = Moment::of_milliseconds(context.now).ok_or(Failure::Error)?.to_string();
    Ok(Term::xsd(format_compact!("{}+00:00", moment.trim_end_matches(".000")), Xsd::DateTime))
}

pub fn random(_: &[&Term], context: &mut Context) -> Outcome {
    Number::Double((context.random() >> (128 - 53)) as f64 / (1u64 << 53) as f64).term()
}

/// One of version 4.
fn new_uuid(context: &mut Context) -> CompactString {
    let mut text = format_compact!("{:032x}", context.random() & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62);
    for at in [20, 16, 12, 8] {
        text.insert(at, '-');
    }
    text
}

pub fn uuid(_: &[&Term], context: &mut Context) -> Outcome {
    Ok(Term::iri(format_compact!("urn:uuid:{}", new_uuid(context))))
}

pub fn uuid_text(_: &[&Term], context: &mut Context) -> Outcome {
    Ok(Term::string(new_uuid(context)))
}
