//! Walking the source tree.

use kafka_core::grow;

use super::{Class, Expr, ExprKind, Field, Function, Program, Type, TypeKind};

/// Defines one family of visitors, by shared or by mutable reference.
macro_rules! visitors {
    ($Part:ident, $parts:ident, $walk:ident, $iter:ident, $($m:tt)?) => {
        /// An expression or an annotation.
        #[derive(Debug)]
        pub enum $Part<'a> {
            /// An expression.
            Expr(&'a $($m)? Expr),
            /// An annotation, or a part of one.
            Type(&'a $($m)? Type),
        }

        impl<'a> $Part<'a> {
            /// Calls `f` on the parts directly inside this one, in the order of the text.
            pub fn $parts(self, f: &mut impl FnMut($Part<'a>)) {
                match self {
                    Self::Expr(e) => e.$parts(f),
                    Self::Type(t) => match &$($m)? *t.kind {
                        TypeKind::Any | TypeKind::Named(_) | TypeKind::Like(_) | TypeKind::Base(_) | TypeKind::Literal(_) => {}
                        TypeKind::Union(types) | TypeKind::Applied(_, types) | TypeKind::Row(types) => {
                            types.$iter().map(Self::Type).for_each(f);
                        }
                        TypeKind::Function(params, result) => {
                            params.$iter().chain([result]).map(Self::Type).for_each(f);
                        }
                        TypeKind::Array(element) => f(Self::Type(element)),
                        TypeKind::Object(fields, methods) => {
                            fields.$iter().for_each(|field| field.$parts(f));
                            methods.$iter().for_each(|method| method.$parts(f));
                        }
                    },
                }
            }
        }

        impl Program {
            /// Calls `f` on every outermost expression and annotation.
            pub fn $parts<'a>(&'a $($m)? self, f: &mut impl FnMut($Part<'a>)) {
                self.aliases.$iter().for_each(|alias| f($Part::Type(&$($m)? alias.ty)));
                self.classes.$iter().for_each(|class| class.$parts(f));
                self.functions.$iter().for_each(|function| function.$parts(f));
                f($Part::Expr(&$($m)? self.main));
            }
        }

        impl Class {
            /// Calls `f` on every outermost expression and annotation.
            pub fn $parts<'a>(&'a $($m)? self, f: &mut impl FnMut($Part<'a>)) {
                let bounds = self.generics.$iter().flat_map(|generic| &$($m)? generic.bound);
                bounds.chain(&$($m)? self.applied).for_each(|t| f($Part::Type(t)));
                self.fields.$iter().for_each(|field| field.$parts(f));
                self.constructor.$iter().chain(&$($m)? self.methods).for_each(|method| method.$parts(f));
            }
        }

        impl Field {
            /// Calls `f` on the annotation and the initialiser.
            pub fn $parts<'a>(&'a $($m)? self, f: &mut impl FnMut($Part<'a>)) {
                self.ty.$iter().map($Part::Type).chain(self.init.$iter().map($Part::Expr)).for_each(f);
            }
        }

        impl Function {
            /// Calls `f` on the annotations and the body.
            pub fn $parts<'a>(&'a $($m)? self, f: &mut impl FnMut($Part<'a>)) {
                let bounds = self.generics.$iter().flat_map(|generic| &$($m)? generic.bound);
                bounds.for_each(|t| f($Part::Type(t)));
                for param in &$($m)? self.params {
                    param.ty.$iter().map($Part::Type).chain(param.default.$iter().map($Part::Expr)).for_each(&mut *f);
                }
                let types = self.result.$iter().chain(&$($m)? self.guard);
                types.map($Part::Type).chain(self.body.$iter().map($Part::Expr)).for_each(f);
            }
        }

        impl Expr {
            /// Calls `f` on the expressions and annotations directly inside this one.
            pub fn $parts<'a>(&'a $($m)? self, f: &mut impl FnMut($Part<'a>)) {
                use ExprKind::*;
                match &$($m)? *self.kind {
                    Var(_) | This | Literal(_) | Break | Continue => {}
                    Field(e, _) | Return(e) | Length(e) | Throw(e) | Keyword(_, e) => f($Part::Expr(e)),
                    Assign(a, b) | And(a, b) | Or(a, b) | Update(a, _, b) | Index(a, b) | Finally(a, b) => {
                        [a, b].into_iter().map($Part::Expr).for_each(f);
                    }
                    Call(e, _, es) | Apply(e, es) => [e].into_iter().chain(es).map($Part::Expr).for_each(f),
                    New(_, es) | Block(es) | Op(_, es) | Print(es) | Array(es) | Super(_, es) => {
                        es.$iter().map($Part::Expr).for_each(f);
                    }
                    Specialise(e, types) => [$Part::Expr(e)].into_iter().chain(types.$iter().map($Part::Type)).for_each(f),
                    Try(a, x, b) => {
                        [$Part::Expr(a)].into_iter().chain(x.ty.$iter().map($Part::Type)).chain([$Part::Expr(b)]).for_each(f);
                    }
                    As(e, t) | Ascribe(e, t) | Is(e, t) => [$Part::Expr(e), $Part::Type(t)].into_iter().for_each(f),
                    Declare(x, init) => {
                        x.ty.$iter().map($Part::Type).chain(init.$iter().map($Part::Expr)).for_each(f);
                    }
                    If(a, b, c) | While { test: a, body: b, step: c } => {
                        [a, b].into_iter().chain(c).map($Part::Expr).for_each(f);
                    }
                    ForEach(x, a, b) => {
                        x.ty.$iter().map($Part::Type).chain([a, b].map($Part::Expr)).for_each(f);
                    }
                    Function(function) => function.$parts(f),
                    Object(fields, methods) => {
                        fields.$iter().for_each(|field| field.$parts(f));
                        methods.$iter().for_each(|method| method.$parts(f));
                    }
                }
            }
        }

        impl Program {
            /// Calls `f` on every expression and annotation at any depth, each before its parts.
            pub fn $walk(&$($m)? self, f: &mut impl FnMut($Part<'_>)) {
                self.$parts(&mut |part| part.$walk(f));
            }
        }

        impl $Part<'_> {
            /// Calls `f` on this part and then on everything inside it.
            pub fn $walk(self, f: &mut impl FnMut($Part<'_>)) {
                let part = match self {
                    Self::Expr(e) => {
                        f($Part::Expr(e));
                        $Part::Expr(e)
                    }
                    Self::Type(t) => {
                        f($Part::Type(t));
                        $Part::Type(t)
                    }
                };
                grow(|| part.$parts(&mut |inner| inner.$walk(f)));
            }
        }
    };
}

visitors!(Part, parts, walk, iter,);
visitors!(PartMut, parts_mut, walk_mut, iter_mut, mut);
