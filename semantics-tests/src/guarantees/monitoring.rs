//! Complete monitoring, as an experiment: a string is sent along a channel at whose end some boundary has promised an
//! `int`. A complete monitor stops it, whether or not typed code would ever look at it.

use super::examinee::Examinee;
use super::{Guarantee, met};
use crate::generate::channels::Channel;
use crate::properties::{AMPLE_FUEL, require};
use crate::{Flaw, Property};

pub(super) fn property(examinee: Examinee) -> Property {
    let guarantee = Guarantee::CompleteMonitoring;
    let draw = |dice: &mut _, _: &_| Channel::random(dice);
    Property::new(guarantee.name(), guarantee.claim(), draw, move |channel, _, tally| {
        // Only a channel that carries an `int` can show that a string is stopped for being one.
        let mut control = channel.clone();
        control.is_honest = true;
        if !channel.has_promise() || !examinee.run(&control.program(), AMPLE_FUEL)?.outcome.is_value() {
            return Err(Flaw::Discard);
        }
        let ending = examinee.ending(&channel.program(), AMPLE_FUEL)?;
        met(guarantee, tally);
        require(!ending.outcome.is_value(), "a channel is not checked", || {
            format!("a type promises an int as {}, and a string passes there", channel.describe())
        })
        .map_err(|flaw| flaw.under(examinee.name()))
    })
}
