//! The calls under way, and which of them are the user's.

use kafka_core::{Address, Heap, Machine, Name, Span, Value};
use kafka_sources::generated::{TOP, accessed, function_name, is_call, without_numbers};

/// A call that has not returned. One in tail position stays, although the machine has dropped its frame.
pub(super) struct Call {
    /// The receiver, the method and its declaration. The main expression has none.
    pub callee: Option<(Address, Name, Span)>,
    /// The latest call in the source that led here.
    pub site: Span,
    /// The place in the list of the call that the user would say this is part of: itself, if they wrote its method.
    owner: usize,
    /// The number of the user's calls up to here.
    depth: usize,
    /// Whether the code is the user's, so that its variables are.
    is_users: bool,
    /// Those variables when it last made a call, and the line at which it was last seen.
    variables: Vec<(Name, Value)>,
    line: usize,
}

/// The main expression, and then the calls from the outermost.
pub(super) struct Calls(Vec<Call>);

impl Default for Calls {
    fn default() -> Self {
        Self(vec![Call::new(None, Span::NONE, 0, 0, true)])
    }
}

impl Call {
    fn new(
        callee: Option<(Address, Name, Span)>,
        site: Span,
        owner: usize,
        depth: usize,
        is_users: bool,
    ) -> Self {
        Self { callee, site, owner, depth, is_users, variables: Vec::new(), line: 0 }
    }

    /// "f", "C.m", "new C" or "a function".
    fn name(&self, heap: &Heap) -> Option<String> {
        let (receiver, method, _) = self.callee?;
        let class = heap.get(receiver)?.born;
        let plain = accessed(method).or(method.as_str().split('(').next()).unwrap_or_default();
        let plain = plain.split(" given").next().unwrap_or(plain);
        Some(match function_name(class) {
            Some(name) => name,
            None if is_call(method) && class.as_str().contains(' ') => "a function".to_owned(),
            None if class == TOP || class.as_str().starts_with("object ") || plain.contains(['.', ' ']) => {
                without_numbers(plain)
            }
            None => format!("{class}.{plain}"),
        })
    }
}

impl Calls {
    /// Enters `method` of `receiver`, by a call that has the place `own`, and else is on the way from the one at `site`.
    pub fn enter(
        &mut self,
        heap: &Heap,
        receiver: Address,
        (method, declared): (Name, Span),
        own: Span,
        site: Span,
    ) {
        let (caller, object) = (self.top(), heap.get(receiver).filter(|object| object.wraps.is_none()));
        let is_constructor = method.as_str().starts_with("new ");
        let is_users = object
            .is_some_and(|it| declared != Span::NONE || (is_constructor && it.class.span != Span::NONE));
        // A translation may split a method in two, of which one checks and calls the other.
        let goes_on =
            own == Span::NONE && caller.callee.is_some_and(|it| (it.0, it.2) == (receiver, declared));
        let (owner, depth) = if is_users && !goes_on {
            (self.0.len(), caller.depth + 1)
        } else {
            (caller.owner, caller.depth)
        };
        self.0.push(Call::new(Some((receiver, method, declared)), site, owner, depth, is_users));
    }

    pub fn return_to(&mut self, level: usize) {
        self.0.truncate(level + 1);
    }

    pub fn top(&self) -> &Call {
        &self.0[self.0.len() - 1]
    }

    /// All of them, from the innermost.
    pub fn iter(&self) -> impl Iterator<Item = &Call> {
        self.0.iter().rev()
    }

    pub fn depth(&self) -> usize {
        self.top().depth
    }

    /// The receiver of the innermost of the user's calls.
    pub fn this(&self) -> Option<Address> {
        self.0[self.top().owner].callee.map(|callee| callee.0)
    }

    /// The user's calls from the innermost: the name of each function, and the place of its call.
    pub fn stack(&self, heap: &Heap) -> impl Iterator<Item = (String, Span)> {
        let owners =
            std::iter::successors(Some(self.top().owner), |at| Some(self.0[at.checked_sub(1)?].owner));
        owners.filter_map(move |at| Some((self.0[at].name(heap)?, self.0[at].site)))
    }

    /// Notes that the innermost of them is at `line`, and gives the line at which it was before.
    pub fn reach(&mut self, line: usize) -> usize {
        let owner = self.top().owner;
        std::mem::replace(&mut self.0[owner].line, line)
    }

    /// Keeps the variables of `machine`, which is about to make a call, if they are the user's.
    pub fn keep_variables(&mut self, machine: &Machine) {
        if let &Call { is_users: true, owner, .. } = self.top() {
            self.0[owner].variables.clear();
            self.0[owner].variables.extend(machine.variables().map(|(x, v)| (x, v.clone())));
        }
    }

    /// The parameters and the locals of the innermost of the user's calls.
    pub fn variables(&self, machine: &Machine) -> Vec<(Name, Value)> {
        match self.top() {
            Call { is_users: true, .. } => machine.variables().map(|(x, v)| (x, v.clone())).collect(),
            generated => self.0[generated.owner].variables.clone(),
        }
    }

    /// A rough size in bytes.
    pub fn footprint(&self) -> usize {
        self.0.len() * 2 * size_of::<Call>()
    }
}
