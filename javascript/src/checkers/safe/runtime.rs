//! The calls of `RT` in an instrumented program: rules A-STAG, A-CTAG, A-READ, A-WRITE and A-CALLM of SafeTS.

use std::cell::{RefCell, RefMut};

use kafka_core::text::{count, quote};
use kafka_core::{Diagnostic, Span};

use super::tags::{Death, Tags};
use super::{FAILED_CALL, FAILED_CHECK, FAILED_READ, FAILED_WRITE, Subtyping};
use crate::machine::{Halt, Hook, Key, Machine, Result, Value};
use crate::syntax::tree::Runtime;
use crate::syntax::types::{Signature, Ty};

/// `RT`, with its tag heap.
pub(crate) struct Rt(RefCell<Tags>);

impl Hook for Rt {
    fn apply(&self, m: &mut Machine, function: &Runtime) -> Result {
        match function {
            Runtime::ShallowTag(loss) => return self.shallow_tag(m, *loss, m.span),
            Runtime::CheckAndTag { from, to } => {
                let value = m.top();
                let checked = self.tags().check_and_tag(&m.heap, &value, *from, *to);
                survive(m, FAILED_CHECK, checked, || "the value".into())?;
                m.step("checkAndTag", |m| format!("{} has type {}", m.brief(&value), self.tags().show(*to)))?;
            }
            Runtime::Read(ty) => {
                let (object, key) = m.keyed()?;
                let value = self.read_field(m, FAILED_READ, &object, *ty, &key)?;
                m.give("readField", value, |m| format!("{}[{}]", m.brief(&object), quote(&key, '"')))?;
            }
            Runtime::Write { object: ty, value: from } => {
                let (value, (object, key)) = (m.pop(), m.keyed()?);
                if !object.is_nullish() {
                    let to = self.tags().field_type(&m.heap, &object, *ty, &key);
                    let to = survive(m, FAILED_WRITE, to, || format!("`{key}`"))?;
                    let checked = self.tags().check_and_tag(&m.heap, &value, *from, to);
                    survive(m, FAILED_WRITE, checked, || format!("the value written to `{key}`"))?;
                }
                m.set(&object, &Key::Computed(key.clone()), value.clone())?;
                m.step("writeField", |m| {
                    format!("{}[{}] = {}", m.brief(&object), quote(&key, '"'), m.brief(&value))
                })?;
                m.values.push(value);
            }
            Runtime::CallMethod(ty, types) => {
                let (args, function) = (m.operands(types.len()), m.pop());
                let (object, key) = m.keyed()?;
                let method = self.tags().method(&m.heap, &object, *ty, &key, args.len());
                let signature = method.or_else(|| self.tags().signature(&m.heap, &function));
                self.invoke(
                    m,
                    ("callMethod", &format!("`{key}`")),
                    signature,
                    [function, object],
                    args,
                    types,
                )?;
            }
            Runtime::CallFunction(types) => {
                let (args, function) = (m.operands(types.len()), m.pop());
                let signature = self.tags().signature(&m.heap, &function);
                self.invoke(
                    m,
                    ("callFunction", "the callee"),
                    signature,
                    [function, Value::Undefined],
                    args,
                    types,
                )?;
            }
        }
        m.counts.checks += 1;
        Ok(())
    }

    /// Finds the callee of `callMethod` before its arguments run, as JavaScript does.
    fn select(&self, m: &mut Machine, call: &Runtime) -> Result {
        let &Runtime::CallMethod(ty, _) = call else { unreachable!("no other call selects") };
        let (object, key) = m.keyed()?;
        let method = self.tags().method(&m.heap, &object, ty, &key, 0);
        let function = match method {
            Some(_) => m.get(&object, &key)?,
            None => self.read_field(m, FAILED_CALL, &object, ty, &key)?,
        };
        m.values.extend([object, Value::String(key), function]);
        Ok(())
    }

    fn returned(&self, m: &mut Machine, loss: Ty, span: Span) -> Result {
        self.shallow_tag(m, loss, span)
    }

    /// The tags that have grown.
    fn changes(&self, m: &Machine) -> String {
        const MOST: usize = 8;
        let mut tags = self.tags();
        let grown = tags.take_grown();
        let shown = grown.iter().take(MOST).map(|&address| {
            let tag = tags.show_tag(&tags.tag(&m.heap, address).unwrap_or_default());
            format!("; the tag of {} is now {tag}", m.brief(&Value::Object(address)))
        });
        shown.chain((grown.len() > MOST).then(|| format!("; and {} more", grown.len() - MOST))).collect()
    }
}

impl Rt {
    /// An empty tag heap, which keeps track of its changes if the run is `traced`.
    pub fn new(relation: Subtyping, traced: bool) -> Self {
        Self(RefCell::new(Tags::new(relation, traced)))
    }

    /// The tag heap. A conversion of a key may run more calls of `RT`, so it is borrowed for one operation at a time.
    pub fn tags(&self) -> RefMut<'_, Tags> {
        self.0.borrow_mut()
    }

    /// Adds `loss` to the tag of the latest value.
    fn shallow_tag(&self, m: &mut Machine, loss: Ty, span: Span) -> Result {
        let value = m.top();
        m.span = span;
        self.tags().shallow_tag(&m.heap, &value, loss);
        m.step("shallowTag", |m| format!("{} with {}", m.brief(&value), self.tags().show(loss)))
    }

    /// A field, tagged with the type that its object promises for it.
    fn read_field(
        &self,
        m: &mut Machine,
        kind: &'static str,
        object: &Value,
        ty: Ty,
        key: &str,
    ) -> Result<Value> {
        if object.is_nullish() {
            return m.get(object, key);
        }
        let field = self.tags().field_type(&m.heap, object, ty, key);
        let loss = field.and_then(|field| self.tags().loss_to_any(field));
        let loss = survive(m, kind, loss, || format!("`{key}`"))?;
        let value = m.get(object, key)?;
        loss.into_iter().for_each(|loss| self.tags().shallow_tag(&m.heap, &value, loss));
        Ok(value)
    }

    /// Checks the arguments against the `signature` that the tags give, calls, and tags the result.
    fn invoke(
        &self,
        m: &mut Machine,
        (rule, name): (&'static str, &str),
        signature: Option<Signature>,
        [function, this]: [Value; 2],
        args: Vec<Value>,
        types: &[Ty],
    ) -> Result {
        let Some(Signature { params, result }) = signature else {
            return m.stuck(FAILED_CALL, format!("{name} is {}, not a function", m.heap.a(&function)));
        };
        if params.len() != args.len() {
            let needs = count(params.len(), "argument");
            return m.stuck(FAILED_CALL, format!("{name} needs {needs}, and is given {}", args.len()));
        }
        for (index, arg) in args.iter().enumerate() {
            let checked = self.tags().check_and_tag(&m.heap, arg, types[index], params[index]);
            survive(m, FAILED_CALL, checked, || format!("argument {} of {name}", index + 1))?;
        }
        let loss = self.tags().loss_to_any(result);
        let loss = survive(m, FAILED_CALL, loss, || format!("the result of {name}"))?;
        m.step(rule, |m| format!("{name} accepts ({})", m.briefs(&args)))?;
        loss.into_iter().for_each(|loss| m.await_result(loss));
        m.call(&function, None, this, args)
    }
}

/// The result of a check, or else `die`, where `subject` names what was checked.
fn survive<T>(
    m: &Machine,
    kind: &'static str,
    result: std::result::Result<T, Death>,
    subject: impl FnOnce() -> String,
) -> Result<T> {
    result.map_err(|death| {
        let error = Diagnostic::new(m.span, format!("{} {}", subject(), death.predicate));
        let error = error.here("this check fails");
        let error = match death.object.map(|object| m.heap.object(object).born) {
            Some(born) if born != m.span => error.label(born, "the object was created here"),
            _ => error,
        };
        Halt::Stuck(kind, death.notes.into_iter().fold(error, Diagnostic::note))
    })
}
