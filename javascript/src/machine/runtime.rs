//! The calls of `RT` in an instrumented program: rules A-STAG, A-CTAG, A-READ, A-WRITE and A-CALLM of SafeTS.

use kafka_core::text::{count, quote};
use kafka_core::{Diagnostic, Span};

use super::{Address, Halt, Machine, Result, Task, Value};
use crate::safe::{Death, FAILED_CALL, FAILED_CHECK, FAILED_READ, FAILED_WRITE, Tags};
use crate::tree::Runtime;
use crate::types::{Signature, Ty};

impl Machine<'_, '_> {
    pub(super) fn runtime(&mut self, function: &Runtime) -> Result {
        match function {
            Runtime::ShallowTag(loss) => return self.shallow_tag(*loss, self.span),
            Runtime::CheckAndTag { from, to } => {
                let value = self.top();
                let checked = self.tags.check_and_tag(&mut self.heap, &value, *from, *to);
                self.survive(FAILED_CHECK, checked, || "the value".into())?;
                self.step("checkAndTag", |m| format!("{} has type {}", m.brief(&value), m.tags.show(*to)))?;
            }
            Runtime::Read(ty) => {
                let (object, key) = self.keyed()?;
                let value = self.read_field(FAILED_READ, &object, *ty, &key)?;
                self.give("readField", value, |m| format!("{}[{}]", m.brief(&object), quote(&key, '"')))?;
            }
            Runtime::Write { object: ty, value: from } => {
                let (value, (object, key)) = (self.pop(), self.keyed()?);
                if !object.is_nullish() {
                    let to = self.tags.field_type(&self.heap, &object, *ty, &key);
                    let to = self.survive(FAILED_WRITE, to, || format!("`{key}`"))?;
                    let checked = self.tags.check_write(&mut self.heap, &value, *from, to);
                    self.survive(FAILED_WRITE, checked, || format!("the value written to `{key}`"))?;
                }
                self.set(&object, &key, value.clone())?;
                self.step("writeField", |m| {
                    format!("{}[{}] = {}", m.brief(&object), quote(&key, '"'), m.brief(&value))
                })?;
                self.values.push(value);
            }
            Runtime::CallMethod(ty, types) => {
                let (args, function) = (self.operands(types.len()), self.pop());
                let (object, key) = self.keyed()?;
                let method = self.tags.method(&self.heap, &object, *ty, &key, args.len());
                let signature = method.or_else(|| Tags::signature(&self.heap, &function));
                self.invoke("callMethod", &format!("`{key}`"), signature, [function, object], args, types)?;
            }
            Runtime::CallFunction(types) => {
                let (args, function) = (self.operands(types.len()), self.pop());
                let signature = Tags::signature(&self.heap, &function);
                self.invoke(
                    "callFunction",
                    "the callee",
                    signature,
                    [function, Value::Undefined],
                    args,
                    types,
                )?;
            }
        }
        self.counts.checks += 1;
        Ok(())
    }

    /// Adds `loss` to the tag of the latest value.
    pub(super) fn shallow_tag(&mut self, loss: Ty, span: Span) -> Result {
        let value = self.top();
        self.span = span;
        self.tags.shallow_tag(&mut self.heap, &value, loss);
        self.step("shallowTag", |m| format!("{} with {}", m.brief(&value), m.tags.show(loss)))
    }

    /// A field, tagged with the type that its object promises for it.
    fn read_field(&mut self, kind: &'static str, object: &Value, ty: Ty, key: &str) -> Result<Value> {
        if object.is_nullish() {
            return self.get(object, key);
        }
        let loss =
            self.tags.field_type(&self.heap, object, ty, key).and_then(|field| self.tags.loss_to_any(field));
        let loss = self.survive(kind, loss, || format!("`{key}`"))?;
        let value = self.get(object, key)?;
        loss.into_iter().for_each(|loss| self.tags.shallow_tag(&mut self.heap, &value, loss));
        Ok(value)
    }

    /// Finds the callee of `callMethod` before its arguments run, as JavaScript does.
    pub(super) fn select_dynamic(&mut self, ty: Ty) -> Result {
        let (object, key) = self.keyed()?;
        let function = match self.tags.method(&self.heap, &object, ty, &key, 0) {
            Some(_) => self.get(&object, &key)?,
            None => self.read_field(FAILED_CALL, &object, ty, &key)?,
        };
        self.values.extend([object, Value::String(key), function]);
        Ok(())
    }

    /// Checks the arguments against the `signature` that the tags give, calls, and tags the result.
    fn invoke(
        &mut self,
        rule: &'static str,
        name: &str,
        signature: Option<Signature>,
        [function, this]: [Value; 2],
        args: Vec<Value>,
        types: &[Ty],
    ) -> Result {
        let Some(Signature { params, result }) = signature else {
            return self.stuck(FAILED_CALL, format!("{name} is {}, not a function", self.heap.a(&function)));
        };
        if params.len() != args.len() {
            let needs = count(params.len(), "argument");
            return self.stuck(FAILED_CALL, format!("{name} needs {needs}, and is given {}", args.len()));
        }
        for (index, arg) in args.iter().enumerate() {
            let checked = self.tags.check_argument(&mut self.heap, arg, types[index], params[index]);
            self.survive(FAILED_CALL, checked, || format!("argument {} of {name}", index + 1))?;
        }
        let loss = self.tags.loss_to_any(result);
        let loss = self.survive(FAILED_CALL, loss, || format!("the result of {name}"))?;
        self.step(rule, |m| format!("{name} accepts ({})", m.briefs(&args)))?;
        self.tasks.extend(loss.map(|loss| Task::Tag(loss, self.span)));
        self.call(&function, None, this, args)
    }

    /// The result of a check, or else `die`, where `subject` names what was checked.
    fn survive<T>(
        &self,
        kind: &'static str,
        result: std::result::Result<T, Death>,
        subject: impl FnOnce() -> String,
    ) -> Result<T> {
        result.map_err(|death| {
            let error = Diagnostic::new(self.span, format!("{} {}", subject(), death.predicate));
            let error = error.here("this check fails");
            let error = match death.object.map(|object| self.heap.object(object).born) {
                Some(born) if born != self.span => error.label(born, "the object was created here"),
                _ => error,
            };
            Halt::Stuck(kind, death.notes.into_iter().fold(error, Diagnostic::note))
        })
    }

    /// The tags that have `grown`, for a trace.
    pub(super) fn growth(&self, grown: &[Address]) -> String {
        const MOST: usize = 8;
        let tags = grown.iter().take(MOST).map(|&address| {
            let tag = self.heap.object(address).tag.clone().unwrap_or_default();
            format!(
                "; the tag of {} is now {}",
                self.brief(&Value::Object(address)),
                self.tags.show_tag(&tag)
            )
        });
        tags.chain((grown.len() > MOST).then(|| format!("; and {} more", grown.len() - MOST))).collect()
    }
}
