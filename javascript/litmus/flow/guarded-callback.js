// After Vekris's thesis, "Precise Type Checking for JavaScript", Figure 2.1: the test keeps `null` and a
// missing argument from the call.
//
// expect flow: value void
// expect javascript: value void

function send(message, to) { if (to != null) to(message); }
send("first", (text) => console.log(text));
send("second", null);
send("third");
