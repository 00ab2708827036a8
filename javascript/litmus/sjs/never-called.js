// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), section 2.3: upper bounds
// find a clash in a function that nothing calls.
//
// expect sjs: rejected
// expect javascript: value void

function f(x) {
  var twice = x * 2;
  return x.a + twice;
}
