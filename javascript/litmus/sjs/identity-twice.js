// SJS infers no polymorphism. FlowCore keeps both literals apart until one is misused.
//
// expect sjs: rejected
// expect flow: value 1
// expect javascript: value 1

function id(x) { return x; }
id("hi");
id(1);
