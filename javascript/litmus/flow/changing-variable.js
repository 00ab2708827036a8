// FlowCore follows a variable from one assignment to the next. SJS gives it one type.
//
// expect flow: value 4
// expect sjs: rejected
// expect javascript: value 4

var slot = 3;
slot = { n: slot + 1 };
slot.n;
