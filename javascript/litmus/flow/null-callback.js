// After Vekris's thesis, "Precise Type Checking for JavaScript", Figure 2.1: `null` reaches a call.
//
// expect flow: rejected
// expect javascript: stuck type-error

function send(message, to) { to(message); }
send("first", (text) => console.log(text));
send("second", null);
