// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), section 2.3: only a lower
// bound tells what the parameter is.
//
// expect sjs: value "hi"
// expect javascript: value "hi"
// expect flow: value "hi"

function id(x) { return x; }
id("hi");
