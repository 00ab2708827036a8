// The test shows that there is a user, and the call makes that false again. FlowCore follows the call's
// effect.
//
// expect flow: rejected
// expect javascript: stuck type-error

let user = { name: "Ada" };
const logout = () => { user = null; };
if (user !== null) {
  logout();
  console.log("Goodbye, " + user.name);
}
