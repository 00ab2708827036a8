// Soundness of FlowCore fails as printed: CG-Pred puts no constraint on a test of a field. Our `Probe`
// rejects this.
//
// expect flow: rejected
// expect javascript: stuck type-error

var shape = null;
shape.kind === "disc";
