// An annotation in a comment has a function checked although nothing calls it.
//
// expect flow: rejected
// expect javascript: value void

function size(text /*: ?string */) /*: number */ { return text.length; }
