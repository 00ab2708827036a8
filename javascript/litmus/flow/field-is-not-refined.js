// A test narrows a variable and never a field, so this safe program is rejected.
//
// expect flow: rejected
// expect sjs: value 0
// expect javascript: value 0

function after(node) { return node.next !== null ? node.next.n : 0; }
var last = { n: 2, next: null };
after({ n: 1, next: last });
after(last);
