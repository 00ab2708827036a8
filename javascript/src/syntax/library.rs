//! The part of JavaScript's library that is modelled, with its types, and the names of the rest.

use kafka_core::{Diagnostic, Span};

use crate::syntax::types::{Member, Shape, Signature, Ty, Types};

/// A function or a method of the library.
pub(crate) struct Builtin {
    /// For a method, the interface that has it. For a function, the object that holds it, or nothing.
    pub owner: &'static str,
    pub name: &'static str,
    pub params: &'static [Ty],
    /// How many arguments a direct call may leave out, or `None` if it may have any number of the last.
    pub optional: Option<usize>,
    pub result: Ty,
}

const fn builtin(owner: &'static str, name: &'static str, params: &'static [Ty], result: Ty) -> Builtin {
    Builtin { owner, name, params, optional: Some(0), result }
}

const fn optional(n: usize, builtin: Builtin) -> Builtin {
    Builtin { optional: Some(n), ..builtin }
}

const fn variadic(builtin: Builtin) -> Builtin {
    Builtin { optional: None, ..builtin }
}

const ANY: Ty = Ty::ANY;
const BOOLEAN: Ty = Ty::BOOLEAN;
const NUMBER: Ty = Ty::NUMBER;
const STRING: Ty = Ty::STRING;

static FUNCTIONS: &[Builtin] = &[
    variadic(builtin("console", "log", &[ANY], Ty::VOID)),
    variadic(builtin("console", "error", &[ANY], Ty::VOID)),
    variadic(builtin("console", "warn", &[ANY], Ty::VOID)),
    builtin("console", "assert", &[BOOLEAN], Ty::VOID),
    builtin("Math", "acos", &[NUMBER], NUMBER),
    builtin("Math", "asin", &[NUMBER], NUMBER),
    builtin("Math", "atan", &[NUMBER], NUMBER),
    builtin("Math", "cos", &[NUMBER], NUMBER),
    builtin("Math", "exp", &[NUMBER], NUMBER),
    builtin("Math", "log", &[NUMBER], NUMBER),
    builtin("Math", "sin", &[NUMBER], NUMBER),
    builtin("Math", "tan", &[NUMBER], NUMBER),
    builtin("Math", "atan2", &[NUMBER, NUMBER], NUMBER),
    builtin("Math", "random", &[], NUMBER),
    builtin("Math", "abs", &[NUMBER], NUMBER),
    builtin("Math", "ceil", &[NUMBER], NUMBER),
    builtin("Math", "floor", &[NUMBER], NUMBER),
    variadic(builtin("Math", "max", &[NUMBER], NUMBER)),
    variadic(builtin("Math", "min", &[NUMBER], NUMBER)),
    builtin("Math", "pow", &[NUMBER, NUMBER], NUMBER),
    builtin("Math", "round", &[NUMBER], NUMBER),
    builtin("Math", "sign", &[NUMBER], NUMBER),
    builtin("Math", "sqrt", &[NUMBER], NUMBER),
    builtin("Math", "trunc", &[NUMBER], NUMBER),
    builtin("", "Boolean", &[ANY], BOOLEAN),
    builtin("", "Number", &[ANY], NUMBER),
    builtin("", "String", &[ANY], STRING),
    builtin("", "isFinite", &[NUMBER], BOOLEAN),
    builtin("", "isNaN", &[NUMBER], BOOLEAN),
    builtin("", "parseFloat", &[STRING], NUMBER),
    optional(1, builtin("", "parseInt", &[STRING, NUMBER], NUMBER)),
    builtin("String", "fromCharCode", &[NUMBER], STRING),
];

/// No checker that reads the types here has these or the next.
static CONSTRUCTORS: &[Builtin] = &[
    variadic(builtin("", "Array", &[ANY], ANY)),
    variadic(builtin("", "Error", &[ANY], ANY)),
    variadic(builtin("", "RangeError", &[ANY], ANY)),
    variadic(builtin("", "ReferenceError", &[ANY], ANY)),
    variadic(builtin("", "TypeError", &[ANY], ANY)),
];

static PRELUDE: &[Builtin] = &[
    builtin("", "assert", &[BOOLEAN], Ty::VOID),
    builtin("", "print", &[STRING], Ty::VOID),
    builtin("", "printFloat", &[NUMBER], Ty::VOID),
    builtin("", "printFloat10", &[NUMBER], Ty::VOID),
    builtin("", "printInt", &[NUMBER], Ty::VOID),
    builtin("", "printString", &[STRING], Ty::VOID),
    builtin("", "readline", &[], STRING),
    builtin("", "string_of_int", &[NUMBER], STRING),
];

/// The functions that refscript gives every program.
static REFSCRIPT: &[Builtin] = &[
    builtin("", "_pos", &[], NUMBER),
    builtin("", "assert", &[ANY], Ty::VOID),
    builtin("", "assume", &[ANY], Ty::VOID),
    builtin("", "crash", &[], Ty::VOID),
    builtin("", "random", &[], NUMBER),
];

/// These run, but no checker that reads the types here has them.
static UNTYPED_METHODS: &[Builtin] = &[
    builtin("Array", "fill", &[ANY], ANY),
    builtin("Array", "filter", &[ANY], ANY),
    builtin("Array", "map", &[ANY], ANY),
    builtin("Array", "reduce", &[ANY, ANY], ANY),
];

static METHODS: &[Builtin] = &[
    builtin("Object", "hasOwnProperty", &[STRING], BOOLEAN),
    builtin("Object", "toString", &[], STRING),
    variadic(builtin("Array", "concat", &[Ty::ARRAY], Ty::ARRAY)),
    builtin("Array", "includes", &[Ty::ELEMENT], BOOLEAN),
    builtin("Array", "indexOf", &[Ty::ELEMENT], NUMBER),
    optional(1, builtin("Array", "join", &[STRING], STRING)),
    builtin("Array", "pop", &[], Ty::ELEMENT),
    variadic(builtin("Array", "push", &[Ty::ELEMENT], NUMBER)),
    builtin("Array", "reverse", &[], Ty::ARRAY),
    builtin("Array", "shift", &[], Ty::ELEMENT),
    optional(2, builtin("Array", "slice", &[NUMBER, NUMBER], Ty::ARRAY)),
    builtin("Array", "toString", &[], STRING),
    variadic(builtin("Array", "unshift", &[Ty::ELEMENT], NUMBER)),
    builtin("Boolean", "toString", &[], STRING),
    optional(1, builtin("Number", "toFixed", &[NUMBER], STRING)),
    builtin("Number", "toString", &[], STRING),
    builtin("String", "charAt", &[NUMBER], STRING),
    builtin("String", "charCodeAt", &[NUMBER], NUMBER),
    builtin("String", "concat", &[STRING], STRING),
    builtin("String", "endsWith", &[STRING], BOOLEAN),
    builtin("String", "includes", &[STRING], BOOLEAN),
    builtin("String", "indexOf", &[STRING], NUMBER),
    builtin("String", "repeat", &[NUMBER], STRING),
    optional(2, builtin("String", "slice", &[NUMBER, NUMBER], STRING)),
    builtin("String", "startsWith", &[STRING], BOOLEAN),
    optional(1, builtin("String", "substring", &[NUMBER, NUMBER], STRING)),
    builtin("String", "toLowerCase", &[], STRING),
    builtin("String", "toString", &[], STRING),
    builtin("String", "toUpperCase", &[], STRING),
    builtin("String", "trim", &[], STRING),
];

/// The names that JavaScript defines and this library does not: globals, and then those of each prototype.
const UNMODELLED: &[(&str, &str)] = &[
    (
        "",
        "Array ArrayBuffer BigInt Boolean Buffer Date Error Function Intl JSON Map Math Number Object Promise \
         Proxy RangeError ReferenceError Reflect RegExp Set String Symbol TypeError WeakMap WeakSet arguments console \
         decodeURIComponent document encodeURIComponent eval exports global globalThis isFinite isNaN module \
         parseFloat parseInt performance process require setInterval setTimeout structuredClone window",
    ),
    (
        "Object",
        "__defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__ __proto__ constructor \
         isPrototypeOf propertyIsEnumerable toLocaleString valueOf",
    ),
    (
        "Array",
        "at copyWithin entries every fill filter find findIndex findLast findLastIndex flat flatMap forEach keys \
         lastIndexOf map reduce reduceRight some sort splice toReversed toSorted toSpliced values with",
    ),
    ("Error", "stack"),
    ("Function", "apply arguments bind call caller prototype toString"),
    ("Number", "toExponential toPrecision"),
    (
        "String",
        "anchor at big blink bold codePointAt fixed fontcolor fontsize isWellFormed italics \
         lastIndexOf link localeCompare match matchAll normalize padEnd padStart replace replaceAll search \
         small split strike sub substr sup toLocaleLowerCase toLocaleUpperCase toWellFormed trimEnd trimLeft \
         trimRight trimStart",
    ),
];

impl Builtin {
    /// The function `owner.name`.
    pub fn function(owner: &str, name: &str) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|builtin| builtin.owner == owner && builtin.name == name)
    }

    pub fn constructor(name: &str) -> Option<&'static Self> {
        CONSTRUCTORS.iter().find(|builtin| builtin.name == name)
    }

    pub fn prelude(name: &str) -> Option<&'static Self> {
        PRELUDE.iter().find(|builtin| builtin.name == name)
    }

    pub fn refscript(name: &str) -> Option<&'static Self> {
        REFSCRIPT.iter().find(|builtin| builtin.name == name)
    }

    pub fn untyped_method(owner: &str, name: &str) -> Option<&'static Self> {
        UNTYPED_METHODS.iter().find(|builtin| builtin.owner == owner && builtin.name == name)
    }

    /// The method `name` of the interface `owner`, which inherits from `Object`.
    pub fn method(owner: &str, name: &str) -> Option<&'static Self> {
        let of = |owner| METHODS.iter().find(|builtin| builtin.owner == owner && builtin.name == name);
        of(owner).or_else(|| of("Object"))
    }

    /// The types of `count` arguments, or of all its parameters if it cannot take that many.
    pub fn params_for(&self, count: usize) -> Vec<Ty> {
        match self.optional {
            None => vec![self.params[0]; count],
            Some(n) => self.params[..count.clamp(self.params.len() - n, self.params.len())].to_vec(),
        }
    }

    /// Its signature as a method of a `receiver`, for `count` arguments.
    pub fn signature(&self, types: &mut Types, receiver: Ty, count: usize) -> Signature {
        let element = types.element(receiver).unwrap_or(ANY);
        let mut actual = |ty| match ty {
            Ty::ELEMENT => element,
            Ty::ARRAY => types.array(element),
            _ => ty,
        };
        Signature {
            result: actual(self.result),
            params: self.params_for(count).into_iter().map(actual).collect(),
        }
    }

    /// It as a member of the type `receiver`, where `method` says whether methods differ from fields.
    pub fn member(&self, types: &mut Types, receiver: Ty, method: bool) -> Member {
        let Signature { params, result } = self.signature(types, receiver, self.params.len());
        Member { name: self.name.into(), ty: types.function(params, result), method }
    }
}

/// The number that a global or a member of `Math` or `Number` stands for.
pub(crate) fn constant(owner: &str, name: &str) -> Option<f64> {
    Some(match (owner, name) {
        ("", "NaN") => f64::NAN,
        ("", "Infinity") => f64::INFINITY,
        ("Math", "E") => std::f64::consts::E,
        ("Math", "LN2") => std::f64::consts::LN_2,
        ("Math", "LN10") => std::f64::consts::LN_10,
        ("Math", "SQRT2") => std::f64::consts::SQRT_2,
        ("Math", "PI") => std::f64::consts::PI,
        ("Number", "EPSILON") => f64::EPSILON,
        ("Number", "MAX_SAFE_INTEGER") => 9_007_199_254_740_991.0,
        ("Number", "MAX_VALUE") => f64::MAX,
        _ => return None,
    })
}

/// Whether JavaScript gives `owner` the property `name`, which is not modelled. No owner means the globals.
pub(crate) fn is_unmodelled(owner: &str, name: &str) -> bool {
    let applies = |table: &str| table == owner || (table == "Object" && !owner.is_empty());
    UNMODELLED.iter().any(|(table, names)| applies(table) && names.split(' ').any(|known| known == name))
}

/// Whether a name that the program does not bind is one of the library's.
pub(crate) fn is_global(name: &str) -> bool {
    is_unmodelled("", name) || kafka_typescript::is_global(name)
}

/// The refusal of a part of the library that is not modelled.
pub(crate) fn refusal(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("`{name}` is outside the part of JavaScript's library that is modelled"))
        .help("there are `console.log`, the common functions of `Math`, and the simpler methods of strings and arrays")
}

/// The library interface whose properties the values of `ty` inherit.
pub(crate) fn interface_of(types: &Types, ty: Ty) -> Option<&'static str> {
    match types.unfold(types.unerased(ty)) {
        Ty::NUMBER => Some("Number"),
        Ty::STRING => Some("String"),
        Ty::BOOLEAN => Some("Boolean"),
        _ if types.element(ty).is_some() => Some("Array"),
        _ => types.shape(ty).map(|shape| if shape.call.is_some() { "Function" } else { "Object" }),
    }
}

/// The members that the interface `owner` declares.
pub(crate) fn interface(types: &mut Types, owner: &str, methods: bool) -> Ty {
    let length = (owner == "String").then(|| Member { name: "length".into(), ty: NUMBER, method: false });
    let own = METHODS.iter().filter(|builtin| builtin.owner == owner);
    let members = length.into_iter().chain(own.map(|builtin| builtin.member(types, ANY, methods))).collect();
    types.object(Shape { members, call: None })
}

/// What `lookup(S, n)` finds.
pub(crate) enum Lookup {
    Own(Member),
    Library(&'static Builtin),
    Unmodelled,
    Absent,
}

/// `lookup(S, n)`: the property of the type itself, of the interface that boxes it, or of `Object`.
pub(crate) fn lookup(types: &Types, ty: Ty, name: &str) -> Lookup {
    let Some(owner) = interface_of(types, ty) else { return Lookup::Absent };
    match types.shape(ty).and_then(|shape| shape.member(name)) {
        Some(member) => Lookup::Own(member),
        None if (owner, name) == ("String", "length") => {
            Lookup::Own(Member { name: name.into(), ty: NUMBER, method: false })
        }
        None if is_unmodelled(owner, name) => Lookup::Unmodelled,
        None => Builtin::method(owner, name).map_or(Lookup::Absent, Lookup::Library),
    }
}
