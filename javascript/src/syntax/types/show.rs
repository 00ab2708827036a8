//! Types as text.

use super::{Kind, Shape, Signature, Ty, Types};
use crate::syntax::spell::key;

/// The room for a type in a message.
const MESSAGE: usize = 100;

impl Types {
    /// `ty` for a message, where a long one is cut short.
    pub fn show(&self, ty: Ty) -> String {
        self.spell(ty, MESSAGE)
    }

    /// The same for the members of an object type.
    pub fn show_shape(&self, shape: &Shape) -> String {
        let mut speller = Speller { types: self, out: String::new(), room: MESSAGE };
        speller.shape(shape);
        speller.out
    }

    /// `ty`, with `…` for the parts that would start after `room` bytes.
    pub fn spell(&self, ty: Ty, room: usize) -> String {
        let mut speller = Speller { types: self, out: String::new(), room };
        speller.ty(ty);
        speller.out
    }
}

struct Speller<'a> {
    types: &'a Types,
    out: String,
    room: usize,
}

impl Speller<'_> {
    fn ty(&mut self, ty: Ty) {
        kafka_core::grow(|| match self.types.written(ty) {
            Kind::Leaf(word) => self.out += word,
            Kind::Named(name) | Kind::Nominal(name) => self.out += name.as_str(),
            _ if self.out.len() > self.room => self.out += "…",
            Kind::Erased(inner) => {
                self.out += "•";
                self.ty(*inner);
            }
            Kind::Object(shape) => self.shape(shape),
        });
    }

    fn shape(&mut self, shape: &Shape) {
        match (&shape.members[..], &shape.call) {
            ([], None) => self.out += "{}",
            ([_] | [_, _], None) if let Some(element) = shape.element() => {
                let is_function = matches!(self.types.written(element), Kind::Object(it) if it.call.is_some() && it.members.is_empty());
                self.out += if is_function { "(" } else { "" };
                self.ty(element);
                self.out += if is_function { ")[]" } else { "[]" };
            }
            ([], Some(signature)) => self.signature(signature, " => "),
            (members, call) => {
                self.out += "{ ";
                if let Some(signature) = call {
                    self.signature(signature, ": ");
                    self.out += "; ";
                }
                self.list(members, "; ", |speller, member| {
                    speller.out += &key(member.name.as_str());
                    match speller.types.signature(member.ty).filter(|_| member.method) {
                        Some(signature) => speller.signature(&signature, ": "),
                        None => {
                            speller.out += ": ";
                            speller.ty(member.ty);
                        }
                    }
                });
                self.out += " }";
            }
        }
    }

    fn signature(&mut self, signature: &Signature, arrow: &str) {
        self.out += "(";
        self.list(&signature.params, ", ", |speller, &param| speller.ty(param));
        self.out += ")";
        self.out += arrow;
        self.ty(signature.result);
    }

    fn list<T>(&mut self, items: &[T], separator: &str, mut each: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.out += if index > 0 { separator } else { "" };
            if self.out.len() > self.room {
                return self.out += "…";
            }
            each(self, item);
        }
    }
}
